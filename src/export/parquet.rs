//! Scenarios as Parquet: an integer column and doubles, none nullable, compressed with Snappy.

use super::pieces::RowBatch;
use super::{Fault, Scenarios};
use parquet::basic::{Compression, Repetition, Type as Physical};
use parquet::data_type::{DoubleType, Int64Type};
use parquet::errors::{ParquetError, Result};
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::types::Type;
use std::io::{self, Write};
use std::sync::Arc;

/// A row group is held in memory until it is written: 32 MB.
const GROUP_CELLS: usize = 1 << 22;

impl Scenarios<'_> {
    pub fn write_parquet(&self, file: impl Write + Send) -> std::result::Result<(), Fault> {
        let mut writer = open(file, &self.header()).map_err(to_io)?;
        let (mut group, mut cells) = (Vec::new(), 0);
        let gather = |piece: RowBatch| {
            cells += piece.columns[0].len() * (piece.columns.len() + 2);
            group.push(piece);
            if cells >= GROUP_CELLS {
                cells = 0;
                self.write_group(&mut writer, &std::mem::take(&mut group))
                    .map_err(to_io)?;
            }
            Ok(())
        };
        self.stream(|piece| piece, gather)?;
        if !group.is_empty() {
            self.write_group(&mut writer, &group).map_err(to_io)?;
        }
        Ok(writer.close().map(drop).map_err(to_io)?)
    }

    fn write_group(
        &self,
        writer: &mut SerializedFileWriter<impl Write + Send>,
        pieces: &[RowBatch],
    ) -> Result<()> {
        let (mut group, mut index) = (writer.next_row_group()?, 0);
        while let Some(mut column) = group.next_column()? {
            for piece in pieces {
                match index {
                    0 => {
                        let scenarios: Vec<i64> = piece
                            .places()
                            .map(|(scenario, _)| scenario as i64)
                            .collect();
                        column
                            .typed::<Int64Type>()
                            .write_batch(&scenarios, None, None)
                    }
                    1 => {
                        let times: Vec<f64> = piece
                            .places()
                            .map(|(_, step)| self.simulation.grid.times[step])
                            .collect();
                        column.typed::<DoubleType>().write_batch(&times, None, None)
                    }
                    _ => column.typed::<DoubleType>().write_batch(
                        &piece.columns[index - 2],
                        None,
                        None,
                    ),
                }?;
            }
            column.close()?;
            index += 1;
        }
        group.close().map(drop)
    }
}

fn open<W: Write + Send>(file: W, header: &[String]) -> Result<SerializedFileWriter<W>> {
    let field = |(index, name): (usize, &String)| {
        let physical = if index == 0 {
            Physical::INT64
        } else {
            Physical::DOUBLE
        };
        Type::primitive_type_builder(name, physical)
            .with_repetition(Repetition::REQUIRED)
            .build()
            .map(Arc::new)
    };
    let fields = header
        .iter()
        .enumerate()
        .map(field)
        .collect::<Result<_>>()?;
    let schema = Type::group_type_builder("scenarios")
        .with_fields(fields)
        .build()?;
    // Only the scenario and the time repeat, so a dictionary of any other column is wasted work.
    let properties = WriterProperties::builder()
        .set_created_by(concat!("ratebook version ", env!("CARGO_PKG_VERSION")).to_owned())
        .set_compression(Compression::SNAPPY)
        .set_dictionary_enabled(false)
        .set_column_dictionary_enabled(header[0].as_str().into(), true)
        .set_column_dictionary_enabled(header[1].as_str().into(), true);
    SerializedFileWriter::new(file, Arc::new(schema), Arc::new(properties.build()))
}

/// Keeps the kind of a failed write, so that a full disk is reported as one.
fn to_io(error: ParquetError) -> io::Error {
    match error {
        ParquetError::External(cause) => cause
            .downcast()
            .map_or_else(io::Error::other, |error| *error),
        other => io::Error::other(other),
    }
}
