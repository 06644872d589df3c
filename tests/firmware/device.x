/* cortex-m-rt includes this file. The firmware handles no interrupt by name. */
