//! COST-716 and ROPP files to and from typed WMO BUFR templates.
