package io.actorboot.internal.support;

/** Into how many parts to split what every core would otherwise fight over. */
public final class Stripes {

    private Stripes() {}

    /** One for every two cores, rounded down to a power of two. */
    public static int forThisMachine() {
        return Integer.highestOneBit(Math.max(1, Runtime.getRuntime().availableProcessors() / 2));
    }
}
