package io.actorboot.erlang.internal.term;

import io.actorboot.erlang.Opaque;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A term in the external term format, without the leading version byte. */
public final class EncodedTerm implements Opaque {

    private final byte[] bytes;

    /** The array is not copied. */
    EncodedTerm(byte[] bytes) {
        this.bytes = bytes;
    }

    /** Returns the array itself, not a copy. */
    public byte[] bytes() {
        return bytes;
    }

    String kind() {
        return switch (bytes[0]) {
            case Tags.BIT_STRING -> "BitString";
            case Tags.LIST -> "ImproperList";
            case Tags.FUN, Tags.EXPORT -> "Fun";
            case Tags.PORT, Tags.LARGE_PORT -> "Port";
            case Tags.REFERENCE -> "Ref";
            case Tags.PID -> "Pid";
            default -> "Term";
        };
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof EncodedTerm that && Arrays.equals(bytes, that.bytes);
    }

    @Override
    public int hashCode() {
        return TermEquality.hash(bytes);
    }

    @Override
    public String toString() {
        return "#" + kind() + "<" + bytes.length + " bytes>";
    }
}
