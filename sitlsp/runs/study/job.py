"""A study as a background job of the dashboard."""

from sitlsp.runs.database import StoreError
from sitlsp.runs.jobs import Job
from sitlsp.runs.searches import wait_for_kernels
from sitlsp.runs.study.design import Study
from sitlsp.runs.study.local import LocalWorkers
from sitlsp.runs.study.runner import StudyProgress, run_study
from sitlsp.runs.study.store import StudyStore


class StudyJob(Job[None]):
    """Takes the cores that are free when it begins. Its runs go to the store, so it has no outcome."""

    def __init__(self, study: Study, store: StudyStore) -> None:
        super().__init__(study.outline.name, self._run_study)
        self.study, self._store = study, store

    def _run_study(self, _: Job) -> None:
        wait_for_kernels(self)  # or each worker would compile them too
        try:
            run_study(self.study, self._store, LocalWorkers(self.cores), self.stop, self._note)
        except StoreError as error:
            self.error = str(error)

    def _note(self, progress: StudyProgress) -> None:
        self.report(progress.ended / progress.planned, str(progress))
