package io.actorboot.remote;

import static java.util.Objects.requireNonNull;

import io.actorboot.internal.support.Checks;

/**
 * The settings for compressing the messages to other nodes. Only the sender needs these settings. This class is
 * immutable.
 */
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

    /**
     * Returns settings that compress messages of 1,024 bytes or more with the given algorithm. The level is 1 for LZ4,
     * and 6 for the other algorithms.
     */
    public static Compression of(Algorithm algorithm) {
        return new Compression(algorithm, algorithm == Algorithm.LZ4 ? 1 : 6, DEFAULT_THRESHOLD);
    }

    /** Sets the compression level, from 1 (fastest) to 9 (smallest result). */
    public Compression withLevel(int level) {
        return new Compression(algorithm, (int) Checks.within(level, 1, 9, "compression level"), threshold);
    }

    /** Sets the size in bytes of the smallest message that is compressed. The default is 1,024. */
    public Compression withThreshold(int bytes) {
        return new Compression(algorithm, level, bytes);
    }

    /** Returns the algorithm. */
    public Algorithm algorithm() {
        return algorithm;
    }

    /** Returns the compression level, from 1 (fastest) to 9 (smallest result). */
    public int level() {
        return level;
    }

    /** Returns the size in bytes of the smallest message that is compressed. */
    public int threshold() {
        return threshold;
    }

    /** The compression algorithms. */
    public enum Algorithm {
        /** No compression. */
        NONE,
        /** The fastest algorithm. */
        LZ4,
        /** Gives smaller messages than {@link #LZ4}, but is slower. */
        ZLIB,
        /** The same compression as {@link #ZLIB}, with gzip's header and checksum. */
        GZIP
    }
}
