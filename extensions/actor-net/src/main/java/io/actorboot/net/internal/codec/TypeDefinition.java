package io.actorboot.net.internal.codec;

import io.actorboot.net.internal.bytes.ByteReader;
import io.actorboot.net.internal.bytes.ByteWriter;
import java.util.ArrayList;
import java.util.List;

/**
 * Describes a type to another node. It is sent once on each link, before the first value of the type.
 *
 * @param number identifies the type in the sending node's messages
 * @param evolving whether the two nodes may have different sets of fields
 */
public record TypeDefinition(int number, String name, Kind kind, boolean evolving, List<Member> members) {

    public static final int MAX_TYPES = 1 << 16;
    public static final int MAX_BYTES = 60_000;

    public void writeTo(ByteWriter out) {
        out.varint(number).text(name).u8(kind.ordinal()).u8(evolving ? 1 : 0).varint(members.size());
        members.forEach(member -> out.text(member.name()).text(member.signature()));
    }

    public static TypeDefinition read(ByteReader in) {
        int number = in.count(MAX_TYPES - 1, "a type's number");
        String name = in.text(MAX_BYTES);
        Kind kind = Kind.values()[in.count(Kind.values().length - 1, "a type's kind")];
        boolean evolving = in.u8() != 0;
        List<Member> members = new ArrayList<>();
        for (int left = in.count(MAX_BYTES, "a type's number of fields"); left > 0; left--) {
            members.add(new Member(in.text(MAX_BYTES), in.text(MAX_BYTES)));
        }
        return new TypeDefinition(number, name, kind, evolving, List.copyOf(members));
    }

    /** The ordinals are sent on the wire, so the order of the constants must not change. */
    public enum Kind {
        BUILT_IN,
        FIELDS,
        ENUM,
        OWN_ENCODING
    }

    /** A field's name, and its generic type as text. */
    public record Member(String name, String signature) {}
}
