"""Spares the decoder the genes before a move's change, and those after its effect has died away.

Both shortcuts are exact: from the same state, the same genes lay out the same runs.
"""

import numpy as np
from numpy.typing import NDArray

from sitlsp.search.board import CHECKPOINTS, MOST_RUNS, Board, resume, save_if_due
from sitlsp.search.jit import inlined
from sitlsp.search.plant import NONE
from sitlsp.search.thesis.waiting import queue_length
from sitlsp.search.thesis.work import Work


def state_mask(board: Board) -> NDArray[np.int64]:
    """The bits at the head of the board's memory that decide what later genes do: all but the labels."""
    masks = []
    for table in (board.lines, board.tanks, board.pools):
        mask = np.full(table.nbytes // 8, -1, np.int64)
        for label in {"gene", "batch"} & set(table.dtype.names or ()):
            mask.view(table.dtype)[label] = 0
        masks.append(mask)
    return np.concatenate(masks)


@inlined
def restore(board: Board, work: Work, count: int, first: int, keep: bool) -> int:
    """Goes back to the last checkpoint before gene `first`, and returns the gene at which it was taken."""
    index = resume(board, count, first, keep)
    checkpoint = index // max(1, board.status[0].stride)
    for slot in range(len(work.queue)):
        work.queue[slot] = work.queues[checkpoint, slot]
        if work.queue[slot].gene == NONE:
            break
    return index


@inlined
def save(board: Board, work: Work, checkpoint: int) -> None:
    save_if_due(board, checkpoint * board.status[0].stride)
    for slot in range(queue_length(work.queue) + 1):
        work.queues[checkpoint, slot] = work.queue[slot]


@inlined
def save_end(board: Board, work: Work, count: int) -> None:
    """The genes never reach the last checkpoint, so it holds the board after them all."""
    save(board, work, CHECKPOINTS)
    work.control[0].kept_count, work.control[0].kept_runs = count, board.tally[0].runs


@inlined
def has_rejoined(board: Board, work: Work, checkpoint: int) -> bool:
    """Whether the board is in the state in which the kept solution was at that checkpoint."""
    if work.queue[0].gene != NONE or work.queues[checkpoint, 0].gene != NONE:
        return False
    for word in range(len(work.state_mask)):
        now, then = np.float64(board.memory[word]), np.float64(board.checkpoints[checkpoint, word])
        if (now.view(np.int64) ^ then.view(np.int64)) & work.state_mask[word]:
            return False
    return board.tally[0].runs + work.control[0].kept_runs < MOST_RUNS


@inlined
def skip_to_end(board: Board, work: Work, checkpoint: int) -> None:
    """Adds what the kept solution did from that checkpoint on."""
    memory, saved, cost = board.memory, board.checkpoints, len(work.state_mask)  # the tally follows the state
    for word in range(cost):
        memory[word] = saved[CHECKPOINTS, word]
    memory[cost] += saved[CHECKPOINTS, cost] - saved[checkpoint, cost]
    for word in range(len(memory) - board.made.size, len(memory)):
        memory[word] += saved[CHECKPOINTS, word] - saved[checkpoint, word]
