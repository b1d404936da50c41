package io.actorboot.net.internal.stack;

import io.actorboot.net.spi.Pipe;
import io.actorboot.remote.Flags;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * One thing to try for reaching a node.
 *
 * @param label names it in an error
 * @param pipes opens one more pipe, and may block briefly
 * @param flags what this node then accepts from the other
 */
record Way(String label, Supplier<CompletableFuture<Pipe>> pipes, String cookie, Flags flags) {}
