"""A study as a background task of the dashboard."""

from sitlsp.studies.design import Study
from sitlsp.studies.local import LocalWorkers
from sitlsp.studies.runner import StudyProgress, run_study
from sitlsp.studies.store import StudyStore
from sitlsp.workspace.database import StoreError
from sitlsp.workspace.searches import wait_for_kernels
from sitlsp.workspace.tasks import QUEUE, Task


def study_cores() -> int:
    """A study may take hours, so beyond two cores it leaves one for planning."""
    return QUEUE.cores - 1 if QUEUE.cores > 2 else QUEUE.cores


class StudyTask(Task[None]):
    """Its runs go to the store, so it has no outcome."""

    def __init__(self, study: Study, store: StudyStore) -> None:
        super().__init__(study.outline.name, self._run_study, most_cores=study_cores())
        self.study, self._store = study, store

    def _run_study(self, _: Task) -> None:
        wait_for_kernels(self)  # or each worker would compile them too
        try:
            run_study(self.study, self._store, LocalWorkers(self.cores), self.stop, self._note)
        except StoreError as error:
            self.error = str(error)

    def _note(self, progress: StudyProgress) -> None:
        self.report(progress.ended / progress.planned, str(progress))
