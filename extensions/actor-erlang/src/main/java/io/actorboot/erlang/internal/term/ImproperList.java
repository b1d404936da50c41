package io.actorboot.erlang.internal.term;

import java.util.List;

/** A list that does not end in the empty one, where the protocol looks into it. Users get an {@link EncodedTerm}. */
public record ImproperList(List<Object> elements, Object tail) {}
