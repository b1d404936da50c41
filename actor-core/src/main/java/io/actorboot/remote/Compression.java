package io.actorboot.remote;

import static java.util.Objects.requireNonNull;

import io.actorboot.internal.support.Checks;

/** How messages are compressed. The receiver needs no setting. Immutable. */
public final class Compression {

    private static final int DEFAULT_THRESHOLD = 1_024;

    private final Algorithm algorithm;
    private final int level;
    private final int threshold;

    private Compression(Algorithm algorithm, int level, int threshold) {
        this.algorithm = requireNonNull(algorithm, "algorithm");
        this.level = level;
        this.threshold = Checks.notNegative(threshold, "compression threshold");
    }

    /** Returns an algorithm at its usual level, for messages of 1,024 bytes or more. */
    public static Compression of(Algorithm algorithm) {
        return new Compression(algorithm, algorithm == Algorithm.LZ4 ? 1 : 6, DEFAULT_THRESHOLD);
    }

    /** Sets the level, from 1 (fastest) to 9 (smallest). */
    public Compression withLevel(int level) {
        return new Compression(algorithm, (int) Checks.within(level, 1, 9, "compression level"), threshold);
    }

    /** Sets the size in bytes from which a message is compressed. */
    public Compression withThreshold(int bytes) {
        return new Compression(algorithm, level, bytes);
    }

    /** Returns the algorithm. */
    public Algorithm algorithm() {
        return algorithm;
    }

    /** Returns the level. */
    public int level() {
        return level;
    }

    /** Returns the size in bytes from which a message is compressed. */
    public int threshold() {
        return threshold;
    }

    /** The ways to compress. */
    public enum Algorithm {
        /** None at all. */
        NONE,
        /** The fastest. */
        LZ4,
        /** Smaller and slower. */
        ZLIB,
        /** The same, with gzip's header and checksum. */
        GZIP
    }
}
