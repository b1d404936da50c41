package io.actorboot.erlang.internal.term;

/** The first byte of each kind of term. */
final class Tags {

    static final int VERSION = 131;
    static final int COMPRESSED = 80;

    static final int SMALL_INTEGER = 97;
    static final int INTEGER = 98;
    static final int SMALL_BIG = 110;
    static final int LARGE_BIG = 111;
    static final int FLOAT = 70;
    static final int FLOAT_AS_TEXT = 99;

    static final int ATOM = 118;
    static final int SMALL_ATOM = 119;
    static final int LATIN_ATOM = 100;
    static final int SMALL_LATIN_ATOM = 115;

    static final int BINARY = 109;
    static final int BIT_STRING = 77;

    static final int NIL = 106;
    static final int BYTE_LIST = 107;
    static final int LIST = 108;
    static final int SMALL_TUPLE = 104;
    static final int LARGE_TUPLE = 105;
    static final int MAP = 116;
    static final int NATIVE_RECORD = 67;

    static final int PID = 88;
    static final int REFERENCE = 90;
    static final int PORT = 89;
    static final int LARGE_PORT = 120;
    static final int FUN = 112;
    static final int EXPORT = 113;

    private Tags() {}
}
