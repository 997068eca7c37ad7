"""The whole performance table: `make bench`."""

from itertools import chain

from benchmarks import kernels, service
from benchmarks.table import print_rows

print_rows(chain(kernels.rows(), service.rows()))
