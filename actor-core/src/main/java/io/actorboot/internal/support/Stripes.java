package io.actorboot.internal.support;

/** Chooses how many stripes a structure needs if every core would otherwise contend for it. */
public final class Stripes {

    private Stripes() {}

    /** Returns one stripe for every two cores, rounded down to a power of two. */
    public static int forThisMachine() {
        return Integer.highestOneBit(Math.max(1, Runtime.getRuntime().availableProcessors() / 2));
    }
}
