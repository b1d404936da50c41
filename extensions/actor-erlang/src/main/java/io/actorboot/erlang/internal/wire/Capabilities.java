package io.actorboot.erlang.internal.wire;

import org.jspecify.annotations.Nullable;

/**
 * The distribution flags that two nodes exchange in the handshake.
 *
 * <p>This node is hidden, because it takes no part in Erlang's {@code global} name service. It offers no atom cache, so
 * the bytes of an opaque term never depend on the connection that they came from.
 */
public record Capabilities(long flags) {

    /**
     * The flags for the encodings of references, pids, ports, funs, bit strings, floats, atoms and maps, and for
     * version 6 of the handshake.
     */
    private static final long TERMS_OF_OTP_23 =
            0x4 | 0x10 | 0x80 | 0x100 | 0x200 | 0x400 | 0x800 | 0x1_0000 | 0x2_0000 | 0x4_0000 | 0x100_0000;

    private static final long MONITORS = 0x8 | 0x20;
    private static final long SMALL_ATOMS = 0x4000;
    private static final long SENDERS = 0x8_0000;
    private static final long TRACE_LABELS = 0x10_0000;
    private static final long EXIT_PAYLOADS = 0x40_0000;
    private static final long FRAGMENTS = 0x80_0000;
    private static final long UNLINK_IDS = 0x200_0000;

    /** Erlang's manual gives a different bit for this flag, but the releases use this bit. */
    private static final long ALL_OF_OTP_25 = 0x400_0000;

    private static final long NAME_ME = 1L << 33;
    private static final long WIDE_IDS = 1L << 34;
    private static final long ALIASES = 1L << 35;

    private static final long REQUIRED = MONITORS | SENDERS | EXIT_PAYLOADS | FRAGMENTS;

    static final long OWN_FLAGS =
            TERMS_OF_OTP_23 | REQUIRED | SMALL_ATOMS | TRACE_LABELS | UNLINK_IDS | ALL_OF_OTP_25 | WIDE_IDS | ALIASES;

    /** Returns why this node cannot talk to a node with these flags, or null if it can. */
    @Nullable
    String incompatibility() {
        long missing = (REQUIRED | ((flags & ALL_OF_OTP_25) == 0 ? TERMS_OF_OTP_23 : 0)) & ~flags;
        if ((flags & NAME_ME) != 0) {
            return "it asks to be given a name. Start it with one.";
        }
        return missing == 0
                ? null
                : "it lacks the capabilities 16#" + Long.toHexString(missing) + ", which OTP 23 and later have";
    }

    public boolean hasUnlinkIds() {
        return (flags & UNLINK_IDS) != 0;
    }

    public boolean hasAliases() {
        return (flags & ALIASES) != 0;
    }
}
