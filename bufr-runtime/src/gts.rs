//! GTS bulletins.
