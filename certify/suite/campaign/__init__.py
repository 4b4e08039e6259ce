"""Many independent jobs, run on local processes or a Dask cluster and saved as they finish."""

from certify.suite.campaign.jobs import Failure, Job, Options
from certify.suite.campaign.runner import run

__all__ = ["Failure", "Job", "Options", "run"]
