package io.actorboot.erlang.internal.term;

/**
 * Packs the number and the serial of an Erlang pid into one {@code long} id, and unpacks them.
 *
 * <p>From the lowest bit up, the id holds the low 15 bits of the number, the serial, and the rest of the number. OTP 23
 * keeps only 15 bits of the number and 13 bits of the serial, so this order lets small ids pass through it unchanged.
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
