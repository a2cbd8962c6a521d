//! Wrappers around a writer that keep its real error, or ignore a closed pipe.

use std::io::{self, BufWriter, ErrorKind, Write};

use anyhow::Result;

/// Buffers what `fill` writes, and reports the first cause of any failure.
pub fn write_buffered(inner: impl Write, fill: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let mut sink = BufWriter::new(ErrorKeeper { inner, failure: None });
    let outcome = fill(&mut sink).and_then(|()| Ok(sink.flush()?));
    sink.into_parts().0.failure.map_or(outcome, |failure| Err(failure.into()))
}

/// Remembers why a write failed, since encoders wrap that error in their own or lose it in `Drop`.
struct ErrorKeeper<W> {
    inner: W,
    failure: Option<io::Error>,
}

impl<W: Write> Write for ErrorKeeper<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.inner.write_all(bytes).map_err(|error| self.failure.insert(error).kind())?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}

/// A stream whose reader may close it early. With `may_close`, that is no error and the rest of the data is discarded.
pub struct Pipe<W> {
    pub inner: W,
    pub may_close: bool,
}

impl<W> Pipe<W> {
    fn ignore_closed(&self, outcome: io::Result<()>) -> io::Result<()> {
        outcome
            .or_else(|error| if self.may_close && error.kind() == ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })
    }
}

impl<W: Write> Write for Pipe<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let outcome = self.inner.write_all(bytes);
        self.ignore_closed(outcome).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        let outcome = self.inner.flush();
        self.ignore_closed(outcome)
    }
}
