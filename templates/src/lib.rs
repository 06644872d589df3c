//! Compiled WMO BUFR templates: radio occultation, ground GNSS, RASS, AIRS and ENVISAT.
