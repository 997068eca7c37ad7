"""Reports that arrive over HTTP.

A route checks the request (`requests`) and hands it to the `reader`, which starts a `worker`
process for it. Only that process opens the file, and it answers with the commands' code (`work`).
"""
