package io.actorboot.erlang;

/**
 * A term that Java has no type for: a fun, a port, a reference, a bit string or an improper list. It goes back to
 * Erlang unchanged, and equals another that came as the same bytes. Only Actor Boot implements this interface.
 */
public interface Opaque {}
