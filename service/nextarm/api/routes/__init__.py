"""The routes, one module for each job. They validate, queue and answer; the ledger decides."""
