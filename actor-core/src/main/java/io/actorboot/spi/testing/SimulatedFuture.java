package io.actorboot.spi.testing;

/** Marks a future of a {@link Sequencer}. The simulation moves towards its result only while a thread joins it. */
public interface SimulatedFuture {}
