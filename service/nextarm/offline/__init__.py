"""Work away from the serving path: reading logs, fitting, simulation, replay and reports."""
