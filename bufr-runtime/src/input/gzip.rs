//! Input that may be compressed with gzip (RFC 1952).

use alloc::boxed::Box;
use core::fmt;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Chain, Cursor, Read, Take};
use std::path::Path;

use flate2::{Crc, Decompress, FlushDecompress, Status};

use super::MessageReader;

/// Two octets of identification, and the number of the deflate method.
const MAGIC: [u8; 3] = [0x1f, 0x8b, 8];
/// Gzip expands up to a thousandfold, so a small file can hold hours of nothing.
const MAX_GAP: u64 = 64 << 20;
const BUFFER_LEN: usize = 1 << 15;

impl MessageReader<MaybeGzip<File>> {
    /// Opens a file that is plain or compressed with gzip.
    ///
    /// ```no_run
    /// let mut reader = bufr_runtime::MessageReader::open("synop.bufr.gz")?;
    /// while let Some(message) = reader.next_message() {
    ///     println!("{}", message?.header().time);
    /// }
    /// # Ok::<(), bufr_runtime::ReadError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the file cannot be opened, or its first octets cannot be read.
    pub fn open(path: impl AsRef<Path>) -> io::Result<Self> {
        Self::decompressing(File::open(path)?)
    }
}

impl<R: Read> MessageReader<MaybeGzip<R>> {
    /// Reads a stream that is plain or compressed with gzip. Offsets count the decompressed octets.
    /// For gzip, the [longest gap](Self::with_max_gap) starts out as 64 MiB.
    ///
    /// # Errors
    ///
    /// If the first octets cannot be read.
    pub fn decompressing(stream: R) -> io::Result<Self> {
        let stream = MaybeGzip::new(stream)?;
        let max_gap = if stream.is_gzip() { MAX_GAP } else { u64::MAX };
        Ok(Self::new(stream).with_max_gap(max_gap))
    }
}

/// A stream that is decompressed if it starts as gzip does, and is otherwise passed on unchanged.
///
/// Gzip files may be joined end to end, and may be padded with zeros, as tapes and some archives
/// leave them. The stream underneath must block: gzip cannot be resumed after an error.
///
/// ```
/// let stream = bufr_runtime::MaybeGzip::new(&b"plain"[..])?;
/// assert!(!stream.is_gzip());
/// assert_eq!(std::io::read_to_string(stream)?, "plain");
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct MaybeGzip<R>(Contents<R>);

enum Contents<R> {
    Plain(Rejoined<R>),
    Gzip(Box<Members<BufReader<Rejoined<R>>>>),
}

/// The octets that were read to recognise gzip, and then the rest of the stream.
type Rejoined<R> = Chain<Take<Cursor<[u8; MAGIC.len()]>>, R>;

impl<R: Read> MaybeGzip<R> {
    /// Reads the first three octets of `stream` to see what it is.
    ///
    /// # Errors
    ///
    /// If that read fails.
    pub fn new(mut stream: R) -> io::Result<Self> {
        let mut start = [0; MAGIC.len()];
        let len = io::copy(&mut stream.by_ref().take(MAGIC.len() as u64), &mut &mut start[..])?;
        let whole = Cursor::new(start).take(len).chain(stream);
        if start != MAGIC {
            return Ok(Self(Contents::Plain(whole)));
        }
        Ok(Self(Contents::Gzip(Box::new(Members {
            input: BufReader::with_capacity(BUFFER_LEN, whole),
            inflater: Decompress::new(false),
            checksum: Crc::new(),
            next: Part::Header,
        }))))
    }
}

impl<R> MaybeGzip<R> {
    /// Whether the stream is being decompressed.
    pub fn is_gzip(&self) -> bool {
        matches!(self.0, Contents::Gzip(_))
    }
}

impl<R: Read> Read for MaybeGzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match &mut self.0 {
            Contents::Plain(stream) => stream.read(buffer),
            Contents::Gzip(members) => members.read(buffer),
        }
    }
}

impl<R> fmt::Debug for MaybeGzip<R> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("MaybeGzip").field("is_gzip", &self.is_gzip()).finish_non_exhaustive()
    }
}

/// Decompresses the members of a gzip stream, which are files joined end to end.
///
/// flate2's own readers refuse padding. They also wait for more input before they hand over what
/// they have already inflated, which would hold back the last messages of a live feed.
struct Members<R> {
    input: R,
    inflater: Decompress,
    checksum: Crc,
    next: Part,
}

#[derive(Clone, Copy)]
enum Part {
    Header,
    Data,
    Trailer,
    Padding,
    End,
}

impl<R: BufRead> Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut len = 0;
        while len == 0 && !buffer.is_empty() {
            let step = match self.next {
                Part::Header => self.read_header(),
                Part::Data => self.inflate(buffer).map(|inflated| len = inflated),
                Part::Trailer => self.read_trailer(),
                Part::Padding => self.skip_padding(),
                Part::End => break,
            };
            match step {
                Err(error) if error.kind() != io::ErrorKind::Interrupted => {
                    self.next = Part::End;
                    return Err(explain(error));
                }
                _ => {}
            }
        }
        Ok(len)
    }

    fn read_header(&mut self) -> io::Result<()> {
        let mut parser = flate2::bufread::GzDecoder::new(&mut self.input);
        if parser.header().is_none() {
            // The parser keeps its error for the first read.
            return Err(parser.read(&mut []).err().unwrap_or(io::ErrorKind::WouldBlock.into()));
        }
        self.inflater.reset(false);
        self.checksum.reset();
        self.next = Part::Data;
        Ok(())
    }

    /// Asks for input only when the inflater has nothing left to give.
    fn inflate(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let out_before = self.inflater.total_out();
        let mut status = self.inflater.decompress(&[], buffer, FlushDecompress::None);
        if self.inflater.total_out() == out_before
            && matches!(status, Ok(Status::Ok | Status::BufError))
        {
            let input = self.input.fill_buf()?;
            if input.is_empty() {
                return Err(io::ErrorKind::UnexpectedEof.into());
            }
            let in_before = self.inflater.total_in();
            status = self.inflater.decompress(input, buffer, FlushDecompress::None);
            self.input.consume((self.inflater.total_in() - in_before) as usize);
        }
        if status.map_err(|_| damaged("it cannot be inflated"))? == Status::StreamEnd {
            self.next = Part::Trailer;
        }
        let len = (self.inflater.total_out() - out_before) as usize;
        self.checksum.update(&buffer[..len]);
        Ok(len)
    }

    fn read_trailer(&mut self) -> io::Result<()> {
        let mut trailer = [[0; 4]; 2];
        self.input.read_exact(trailer.as_flattened_mut())?;
        if trailer.map(u32::from_le_bytes) != [self.checksum.sum(), self.checksum.amount()] {
            return Err(damaged("its checksum does not match"));
        }
        self.next = Part::Padding;
        Ok(())
    }

    fn skip_padding(&mut self) -> io::Result<()> {
        let input = self.input.fill_buf()?;
        let zeros = input.iter().take_while(|&&octet| octet == 0).count();
        match input.get(zeros) {
            Some(&first) if first == MAGIC[0] => self.next = Part::Header,
            Some(_) => return Err(damaged("it is followed by something that is not gzip")),
            None if input.is_empty() => self.next = Part::End,
            None => {}
        }
        self.input.consume(zeros);
        Ok(())
    }
}

fn damaged(cause: &str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, alloc::format!("the gzip data is damaged: {cause}"))
}

/// Words the faults that the libraries find as ours are worded. Other errors stay as they are.
fn explain(error: io::Error) -> io::Error {
    match error.kind() {
        // These two would tell the caller that another read may succeed.
        io::ErrorKind::WouldBlock | io::ErrorKind::TimedOut => io::Error::other(error),
        _ if error.raw_os_error().is_some() => error,
        io::ErrorKind::UnexpectedEof => damaged("it is cut short"),
        io::ErrorKind::InvalidInput => damaged("a header is invalid"),
        _ => error,
    }
}
