"""Parquet tables."""

from __future__ import annotations

import io

import pyarrow as pa
import pyarrow.parquet as pq

from wsbmf_core import limits
from wsbmf_core.building.record import Reading
from wsbmf_core.network import Network
from wsbmf_core.reading.source import File
from wsbmf_core.reading.tables.frames import read_frame

_BATCH_ROWS = 2**14


def read(file: File, reading: Reading) -> Network:
    with reading.library_errors("Parquet file"):
        about = pq.read_metadata(io.BytesIO(file.data))
        groups = map(about.row_group, range(about.num_row_groups))
        chunks = [group.column(c) for group in groups for c in range(group.num_columns)]
        limits.check_bytes(sum(chunk.total_uncompressed_size for chunk in chunks), reading.name)
        n_cells = sum(chunk.num_values for chunk in chunks)
        limits.check_counts(reading.name, links=about.num_rows, cells=n_cells)
        # Text that is stored once and used on many rows stays so in memory.
        shared = {c.path_in_schema for c in chunks if c.has_dictionary_page}
        source = pq.ParquetFile(io.BytesIO(file.data), read_dictionary=list(shared))
        batches, size = [], 0
        for group in range(about.num_row_groups):
            for batch in source.iter_batches(_BATCH_ROWS, row_groups=[group]):
                size += sum(column.nbytes for column in batch.columns if _is_text(column.type))
                limits.check_bytes(size, reading.name)
                batches.append(batch)
        frame = pa.Table.from_batches(batches, source.schema_arrow).to_pandas()
    return read_frame(frame, reading)


def _is_text(kind: pa.DataType) -> bool:
    return kind in (pa.string(), pa.large_string(), pa.binary(), pa.large_binary())
