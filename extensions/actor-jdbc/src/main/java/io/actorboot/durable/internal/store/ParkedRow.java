package io.actorboot.durable.internal.store;

/**
 * A message that is no longer tried.
 *
 * @param message the message. Its id is that of the parked row, and its time is when it was parked
 * @param error why it was parked
 */
public record ParkedRow(MessageRow message, String error) {}
