package io.actorboot.net.internal.wire;

import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.net.internal.bytes.ByteReader;
import io.actorboot.net.internal.bytes.ByteWriter;
import io.actorboot.net.internal.bytes.ProtocolViolationException;
import org.jspecify.annotations.Nullable;

/**
 * Encodes the addresses in packet headers.
 *
 * <p>Each direction of a link has a cache of addresses. The writer chooses a slot for an address and sends the full
 * address once. After that it sends only the slot number, so a known sender or target takes one or two bytes, and the
 * reader needs no look-up.
 */
final class AddressCodec {

    private static final int SLOTS = 1_024;
    private static final int NONE = 0;
    private static final int LITERAL = 1;
    private static final int FIRST_SLOT = 2;

    private static final int PID = 0;
    private static final int ALIAS = 1;
    private static final int NAME = 2;
    private static final int KEY = 3;
    private static final int MAX_NAME = 255;

    /** Half a surrogate pair counts as one byte towards the limit of a name or a key, but takes three here. */
    private static final int EXPANSION = 3;

    private static final int MAX_KEY = 1_024;

    private AddressCodec() {}

    /** Writes the full address. A packet that later packets may overtake must neither use nor change a cache slot. */
    static void writeLiteral(@Nullable ActorRef ref, boolean isTarget, ByteWriter out) {
        if (ref == null) {
            out.varint(NONE);
        } else {
            writeAddress(ref.address(), out.varint(LITERAL));
        }
    }

    private static ByteWriter writeAddress(Address address, ByteWriter out) {
        return switch (address) {
            case Address.Pid pid ->
                out.u8(PID).text(pid.node()).varint(pid.incarnation()).varint(pid.id());
            case Address.Alias alias ->
                out.u8(ALIAS).text(alias.node()).varint(alias.incarnation()).varint(alias.id());
            case Address.Name name -> out.u8(NAME).text(name.node()).text(name.name());
            case Address.Key key -> writeAddress(key.owner(), out.u8(KEY)).text(key.key());
        };
    }

    private static Address readAddress(ByteReader in, boolean mayBeKey) {
        int kind = in.u8();
        try {
            if (kind == KEY && mayBeKey) {
                return new Address.Key(readAddress(in, false), in.text(EXPANSION * MAX_KEY));
            }
            return switch (kind) {
                case PID -> new Address.Pid(readNodeName(in), in.varint(), in.varint());
                case ALIAS -> new Address.Alias(readNodeName(in), in.varint(), in.varint());
                case NAME -> new Address.Name(readNodeName(in), in.text(EXPANSION * MAX_NAME));
                default -> throw new ProtocolViolationException("an address is of no known kind");
            };
        } catch (IllegalArgumentException e) {
            throw new ProtocolViolationException("an address is malformed: " + e.getMessage());
        }
    }

    private static String readNodeName(ByteReader in) {
        return in.text(MAX_NAME);
    }

    /** Writes an address, either in full or through the cache. */
    interface Writer {
        void write(@Nullable ActorRef ref, boolean isTarget, ByteWriter out);
    }

    /**
     * The writer's cache. Senders use the even slots and targets the odd slots, so a sender never evicts its target.
     */
    static final class WriteCache implements Writer {

        private final @Nullable Address[] slots = new Address[SLOTS];

        @Override
        public void write(@Nullable ActorRef ref, boolean isTarget, ByteWriter out) {
            if (ref == null) {
                out.varint(NONE);
                return;
            }
            Address address = ref.address();
            int slot = (2 * address.hashCode() + (isTarget ? 1 : 0)) & (SLOTS - 1);
            if (address.equals(slots[slot])) {
                out.varint(FIRST_SLOT + 2L * slot);
            } else {
                slots[slot] = address;
                writeAddress(address, out.varint(FIRST_SLOT + 2L * slot + 1));
            }
        }
    }

    /** The reader's copy of the cache, which holds resolved refs. */
    static final class ReadCache {

        private final ActorNode node;
        private final @Nullable ActorRef[] slots = new ActorRef[SLOTS];

        ReadCache(ActorNode node) {
            this.node = node;
        }

        @Nullable
        ActorRef read(ByteReader in) {
            int code = in.count(FIRST_SLOT + 2 * SLOTS - 1, "an address's slot");
            if (code < FIRST_SLOT) {
                return code == NONE ? null : node.ref(readAddress(in, true));
            }
            int slot = (code - FIRST_SLOT) / 2;
            if (code % 2 == 1) {
                slots[slot] = node.ref(readAddress(in, true));
            }
            ActorRef ref = slots[slot];
            if (ref == null) {
                throw new ProtocolViolationException("it has used an address's slot before filling it");
            }
            return ref;
        }
    }
}
