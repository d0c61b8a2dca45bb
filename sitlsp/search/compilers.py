"""Two changes to how Numba compiles the kernels: one program, and no negative indices.

Numba optimises and emits every function together with all that it calls, so deep call chains are
compiled many times over. Optimising once halves the time. It overrides one private step of Numba's;
if a later Numba drops that step, compiling falls back to the usual, slower way.
"""

from typing import Any

from llvmlite.binding import Linkage
from numba import types
from numba.core import ir
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.typed_passes import NopythonRewrites


@register_pass(mutates_CFG=False, analysis_only=False)
class _UnsignedIndices(FunctionPass):
    """Kernels never index from an array's end. Allowing for it took a third of their instructions."""

    _name = "sitlsp_unsigned_indices"

    def __init__(self) -> None:
        FunctionPass.__init__(self)

    def run_pass(self, state: Any) -> bool:
        for use, signature in list(state.calltypes.items()):
            is_indexing = isinstance(use, ir.SetItem) or getattr(use, "op", None) == "getitem"
            if is_indexing and isinstance(signature.args[0], types.Array):
                array, index, *value = signature.args
                parts = index.types if isinstance(index, types.BaseTuple) else (index,)
                if all(isinstance(part, types.Integer) for part in parts):
                    unsigned = (
                        types.UniTuple(types.uintp, len(parts)) if parts[0] is not index else types.uintp
                    )
                    del state.calltypes[use]
                    state.calltypes[use] = signature.replace(args=(array, unsigned, *value))
        return True


class _PartLibrary(JITCodeLibrary):
    """Keeps a function's code for its callers to link, and emits none."""

    def _optimize_final_module(self) -> None:
        self._shared_module = self._final_module.clone()
        for linked, emitted in zip(self._shared_module.functions, self._final_module.functions, strict=True):
            if not linked.is_declaration:
                if linked.linkage == Linkage.external:
                    linked.linkage = Linkage.linkonce_odr
                emitted.linkage = Linkage.available_externally


class _WholeLibrary(JITCodeLibrary):
    """Makes the linked parts private, so that LLVM can drop the many arguments that they never read."""

    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if function.linkage == Linkage.linkonce_odr:
                function.linkage = Linkage.internal
        super()._optimize_final_module()


class PartCompiler(CompilerBase):
    library_class: type[JITCodeLibrary] = _PartLibrary

    def define_pipelines(self) -> list[Any]:
        pipeline = DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.add_pass_after(_UnsignedIndices, NopythonRewrites)
        pipeline.finalize()
        return [pipeline]

    def compile_extra(self, function: Any) -> Any:
        self.state.library = self.library_class(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class WholeCompiler(PartCompiler):
    library_class = _WholeLibrary
