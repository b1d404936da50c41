package io.actorboot.erlang;

/**
 * An Erlang term for which Java has no type: a fun, a port, a reference, a bit string or an improper list. You can send
 * the value back to Erlang, where it arrives unchanged. Two values are equal if they were received as the same bytes.
 *
 * <p>Only Actor Boot implements this interface.
 */
public interface Opaque {}
