//! WMO BUFR tables, their readers, and the layout of any descriptor list.
