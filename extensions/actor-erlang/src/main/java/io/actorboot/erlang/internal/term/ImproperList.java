package io.actorboot.erlang.internal.term;

import java.util.List;

/**
 * A list whose tail is not the empty list, decoded for use by the protocol. Users get an {@link EncodedTerm} instead.
 */
public record ImproperList(List<Object> elements, Object tail) {}
