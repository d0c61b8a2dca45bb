"""New plants drawn at random, whose demand can always be met."""

from sitlsp.generator.generate import SHAPES, generate
from sitlsp.generator.size import Size

__all__ = ["SHAPES", "Size", "generate"]
