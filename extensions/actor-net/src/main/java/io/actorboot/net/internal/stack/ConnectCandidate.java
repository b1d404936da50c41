package io.actorboot.net.internal.stack;

import io.actorboot.net.spi.Pipe;
import io.actorboot.remote.Flags;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * An address or a relay through which a node may be reachable.
 *
 * @param label describes the candidate in error messages
 * @param pipes opens a new pipe on each call, and may block briefly
 * @param flags what this node accepts from the other node if this candidate is used
 */
record ConnectCandidate(String label, Supplier<CompletableFuture<Pipe>> pipes, String cookie, Flags flags) {}
