//! Reads WMO BUFR messages for which no template was compiled.
