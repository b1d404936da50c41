package io.actorboot.spi;

/**
 * A request that brings an actor a one-way message. The runtime makes the reply, so the handler's return value is none,
 * and the handler cannot forward the request.
 */
public interface RuntimeRequest extends LabeledMessage {}
