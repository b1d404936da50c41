package io.actorboot.erlang.internal.stack;

import io.actorboot.erlang.Atom;

/** The operation codes of Erlang's control messages, and the atoms of the {@code gen_server} protocol. */
final class Control {

    static final int LINK = 1;
    static final int SEND = 2;
    static final int INLINE_LINK_EXIT = 3;
    static final int UNLINK_WITHOUT_ID = 4;
    static final int NODE_LINK = 5;
    static final int SEND_TO_NAME = 6;
    static final int GROUP_LEADER = 7;
    static final int INLINE_EXIT = 8;
    static final int MONITOR = 19;
    static final int DEMONITOR = 20;
    static final int INLINE_DOWN = 21;
    static final int SEND_FROM = 22;
    static final int LINK_EXIT = 24;
    static final int EXIT = 26;
    static final int DOWN = 28;
    static final int SEND_TO_ALIAS = 33;
    static final int UNLINK = 35;
    static final int UNLINK_ACK = 36;

    static final Atom UNUSED = new Atom("");
    static final Atom CALL = new Atom("$gen_call");
    static final Atom CAST = new Atom("$gen_cast");
    static final Atom SYSTEM = new Atom("system");
    static final Atom NET_KERNEL = new Atom("net_kernel");
    static final Atom IS_AUTH = new Atom("is_auth");

    private Control() {}

    /** Maps an operation that carries a trace token to the same operation without a token. */
    static int withoutTraceToken(int operation) {
        return switch (operation) {
            case 12, 13, 16, 18 -> operation - 10;
            case 23, 25, 27, 34 -> operation - 1;
            default -> operation;
        };
    }
}
