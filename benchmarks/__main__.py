"""The whole performance table: `make bench`."""

from itertools import chain

import psutil

from benchmarks import kernels, service
from benchmarks.table import print_rows

psutil.cpu_times_percent()
print_rows(chain(kernels.rows(), service.rows()))
stolen = getattr(psutil.cpu_times_percent(), "steal", 0)
print(f"\n{psutil.cpu_count()} cores; a hypervisor took {stolen:.0f}% of their time.")
