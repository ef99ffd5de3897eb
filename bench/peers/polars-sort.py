# Sorts a workload with Polars: python3 polars-sort.py lines|csv|jsonl INPUT OUTPUT THREADS
#
# Like DuckDB, it is given each schema and is spared a stable sort. It has no budget, and sorts in memory.

import os
import sys

kind, source, target, threads = sys.argv[1:]
# Read once, on import.
os.environ["POLARS_MAX_THREADS"] = threads

import polars as pl

COLUMNS = {"id": pl.Int64, "city": pl.String, "amount": pl.Float64, "at": pl.String, "note": pl.String}

if kind == "lines":
    lines = pl.scan_csv(source, schema={"line": pl.String}, has_header=False, separator="\t", quote_char=None)
    lines.sort("line").sink_csv(target, include_header=False, quote_style="never")
elif kind == "csv":
    pl.scan_csv(source, schema=COLUMNS).sort("city", "amount", descending=[False, True]).sink_csv(target)
else:
    pl.scan_ndjson(source, schema=COLUMNS).sort("amount").sink_ndjson(target)
