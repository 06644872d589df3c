/* The LM3S6965, which QEMU emulates. Its nRF51 is given as much memory. */
MEMORY
{
  FLASH : ORIGIN = 0x00000000, LENGTH = 256K
  RAM : ORIGIN = 0x20000000, LENGTH = 64K
}
