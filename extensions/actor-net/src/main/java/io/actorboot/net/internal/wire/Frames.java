package io.actorboot.net.internal.wire;

import io.actorboot.net.internal.bytes.ByteWriter;

/** The frame layout and the frame types. A frame is a three-byte content length, a one-byte type, and the content. */
public final class Frames {

    public static final int HEADER_SIZE = 4;
    public static final int MAX_CONTENT = 1 << 16;

    /**
     * A larger body is sent in fragments of this size. A body of this size fits in a frame even with the largest
     * header.
     */
    public static final int FRAGMENT_SIZE = 1 << 15;

    static final int HELLO = 1;
    static final int CHALLENGE = 2;
    static final int PROOF = 3;
    static final int WELCOME = 4;
    static final int REFUSAL = 5;

    public static final int HEARTBEAT = 8;
    public static final int GOODBYE = 9;
    static final int TYPE = 10;
    static final int FRAGMENT = 11;

    public static final int TUNNEL_OPEN = 12;
    public static final int TUNNEL_DATA = 13;
    public static final int TUNNEL_CREDIT = 14;
    public static final int TUNNEL_CLOSE = 15;

    static final int SEND = 16;
    static final int CALL = 17;
    static final int ANSWER = 18;
    static final int FAILED = 19;
    static final int WATCH = 20;
    static final int WATCHING = 21;
    static final int UNWATCH = 22;
    static final int NOTICE = 23;
    static final int EVENT = 24;
    static final int ELEMENT = 25;
    static final int CONTROL = 26;

    private Frames() {}

    /** Starts a frame, and returns the offset to pass to {@link #end}. */
    static int begin(ByteWriter out, int type) {
        return out.u8(0).u8(0).u8(0).u8(type).size() - HEADER_SIZE;
    }

    static void end(ByteWriter out, int start) {
        int length = out.size() - start - HEADER_SIZE;
        byte[] array = out.array();
        array[start] = (byte) (length >>> 16);
        array[start + 1] = (byte) (length >>> 8);
        array[start + 2] = (byte) length;
    }

    static void append(ByteWriter out, int type, ByteWriter content) {
        int start = begin(out, type);
        end(out.raw(content.array(), 0, content.size()), start);
    }
}
