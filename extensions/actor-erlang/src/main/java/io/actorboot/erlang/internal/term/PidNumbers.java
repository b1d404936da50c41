package io.actorboot.erlang.internal.term;

/**
 * Puts a pid's two numbers into one, and takes them out. The lowest 15 bits of the first come first, and the serial
 * next, since OTP 23 has no more than those 15 and 13 of the serial.
 */
final class PidNumbers {

    private static final int LOW_BITS = 15;
    private static final int LOW = (1 << LOW_BITS) - 1;
    private static final int HIGH_FROM = LOW_BITS + Integer.SIZE;

    private PidNumbers() {}

    static long join(int number, int serial) {
        return (number & LOW) | Integer.toUnsignedLong(serial) << LOW_BITS | (long) (number >>> LOW_BITS) << HIGH_FROM;
    }

    static int numberOf(long id) {
        return ((int) id & LOW) | (int) (id >>> HIGH_FROM) << LOW_BITS;
    }

    static int serialOf(long id) {
        return (int) (id >>> LOW_BITS);
    }
}
