package io.actorboot.spi;

/**
 * Asks a supervisor or an application to start one of its children now. The child may have ended, be disabled, or wait
 * for its back-off. The messages that wait for the child are kept. The reply has no meaning.
 *
 * @param name the name of the child
 */
public record StartChild(String name) {}
