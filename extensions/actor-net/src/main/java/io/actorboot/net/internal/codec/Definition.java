package io.actorboot.net.internal.codec;

import io.actorboot.net.internal.bytes.Bytes;
import io.actorboot.net.internal.bytes.Cursor;
import java.util.ArrayList;
import java.util.List;

/**
 * What a node says of a type, once on each link before its first use there.
 *
 * @param number what stands for it in the node's messages
 * @param evolving whether fields may be added and missing
 */
public record Definition(int number, String name, Kind kind, boolean evolving, List<Member> members) {

    public static final int MAX_TYPES = 1 << 16;
    public static final int MAX_BYTES = 60_000;

    public void writeTo(Bytes out) {
        out.varint(number).text(name).u8(kind.ordinal()).u8(evolving ? 1 : 0).varint(members.size());
        members.forEach(member -> out.text(member.name()).text(member.signature()));
    }

    public static Definition read(Cursor in) {
        int number = in.count(MAX_TYPES - 1, "a type's number");
        String name = in.text(MAX_BYTES);
        Kind kind = Kind.values()[in.count(Kind.values().length - 1, "a type's kind")];
        boolean evolving = in.u8() != 0;
        List<Member> members = new ArrayList<>();
        for (int left = in.count(MAX_BYTES, "a type's number of fields"); left > 0; left--) {
            members.add(new Member(in.text(MAX_BYTES), in.text(MAX_BYTES)));
        }
        return new Definition(number, name, kind, evolving, List.copyOf(members));
    }

    /** In the order of their numbers on the wire. */
    public enum Kind {
        BUILT_IN,
        FIELDS,
        ENUM,
        OWN_ENCODING
    }

    /** A field, with its type as text. */
    public record Member(String name, String signature) {}
}
