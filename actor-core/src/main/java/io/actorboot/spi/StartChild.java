package io.actorboot.spi;

/**
 * Asks a supervisor, an application or a singleton's parent to start a child now. The child may have ended, be
 * disabled, or wait for its back-off. The messages that wait for the child are kept. The reply has no
 * meaning.
 *
 * @param name the name of the child
 */
public record StartChild(String name) {}
