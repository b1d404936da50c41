package io.actorboot.net.internal.wire;

import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.net.internal.bytes.Bytes;
import io.actorboot.net.internal.bytes.Cursor;
import io.actorboot.net.internal.bytes.Malformed;
import org.jspecify.annotations.Nullable;

/**
 * The addresses in packets' headers. Each direction of a link has a table of slots, which the writer fills as it likes,
 * so that a known sender or target takes one or two bytes and no look-up.
 */
final class Addresses {

    private static final int SLOTS = 1_024;
    private static final int NONE = 0;
    private static final int LITERAL = 1;
    private static final int FIRST_SLOT = 2;

    private static final int PID = 0;
    private static final int ALIAS = 1;
    private static final int NAME = 2;
    private static final int KEY = 3;
    private static final int MAX_NAME = 255;
    private static final int MAX_KEY = 1_024;

    private Addresses() {}

    /** For a packet that may be overtaken by later ones, and so can neither use nor change a slot. */
    static void writeLiteral(@Nullable ActorRef ref, boolean isTarget, Bytes out) {
        if (ref == null) {
            out.varint(NONE);
        } else {
            spell(ref.address(), out.varint(LITERAL));
        }
    }

    private static Bytes spell(Address address, Bytes out) {
        return switch (address) {
            case Address.Pid pid ->
                out.u8(PID).text(pid.node()).varint(pid.incarnation()).varint(pid.id());
            case Address.Alias alias ->
                out.u8(ALIAS).text(alias.node()).varint(alias.incarnation()).varint(alias.id());
            case Address.Name name -> out.u8(NAME).text(name.node()).text(name.name());
            case Address.Key key -> spell(key.owner(), out.u8(KEY)).text(key.key());
        };
    }

    private static Address parse(Cursor in, boolean mayBeKey) {
        int kind = in.u8();
        try {
            if (kind == KEY && mayBeKey) {
                return new Address.Key(parse(in, false), in.text(MAX_KEY));
            }
            return switch (kind) {
                case PID -> new Address.Pid(node(in), in.varint(), in.varint());
                case ALIAS -> new Address.Alias(node(in), in.varint(), in.varint());
                case NAME -> new Address.Name(node(in), in.text(MAX_NAME));
                default -> throw new Malformed("an address is of no known kind");
            };
        } catch (IllegalArgumentException e) {
            throw new Malformed("an address is malformed: " + e.getMessage());
        }
    }

    private static String node(Cursor in) {
        return in.text(MAX_NAME);
    }

    /** One way to write an address. */
    interface Writer {
        void write(@Nullable ActorRef ref, boolean isTarget, Bytes out);
    }

    /** The writer's table. Senders and targets have a half each, so that a pair never takes each other's slot. */
    static final class Out implements Writer {

        private final @Nullable Address[] slots = new Address[SLOTS];

        @Override
        public void write(@Nullable ActorRef ref, boolean isTarget, Bytes out) {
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
                spell(address, out.varint(FIRST_SLOT + 2L * slot + 1));
            }
        }
    }

    /** The reader's table. */
    static final class In {

        private final ActorNode node;
        private final @Nullable ActorRef[] slots = new ActorRef[SLOTS];

        In(ActorNode node) {
            this.node = node;
        }

        @Nullable
        ActorRef read(Cursor in) {
            int code = in.count(FIRST_SLOT + 2 * SLOTS - 1, "an address's slot");
            if (code < FIRST_SLOT) {
                return code == NONE ? null : node.ref(parse(in, true));
            }
            int slot = (code - FIRST_SLOT) / 2;
            if (code % 2 == 1) {
                slots[slot] = node.ref(parse(in, true));
            }
            ActorRef ref = slots[slot];
            if (ref == null) {
                throw new Malformed("it has used an address's slot before filling it");
            }
            return ref;
        }
    }
}
