package io.actorboot.durable.internal.store;

import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Reads of one kind that wait for a worker. Those that wait together become one query.
 *
 * @param <I> identifies a row
 * @param <R> a row
 */
final class ReadQueue<I, R> {

    private static final int MAX_GROUP = 256;

    private final Queue<Read<I, R>> waiting = new ConcurrentLinkedQueue<>();
    private final BiFunction<StoreSession, List<I>, List<@Nullable R>> query;

    ReadQueue(BiFunction<StoreSession, List<I>, List<@Nullable R>> query) {
        this.query = query;
    }

    void add(I id, CompletableFuture<@Nullable R> result) {
        waiting.add(new Read<>(id, result));
    }

    boolean isEmpty() {
        return waiting.isEmpty();
    }

    void runGroup(StoreSession session) {
        List<Read<I, R>> group = new ArrayList<>();
        for (Read<I, R> read; group.size() < MAX_GROUP && (read = waiting.poll()) != null; ) {
            group.add(read);
        }
        if (!group.isEmpty()) {
            run(session, group);
        }
    }

    private void run(StoreSession session, List<Read<I, R>> group) {
        try {
            List<@Nullable R> rows =
                    query.apply(session, group.stream().map(Read::id).toList());
            for (int i = 0; i < group.size(); i++) {
                group.get(i).result().complete(rows.get(i));
            }
        } catch (RuntimeException | Error e) {
            if (group.size() == 1 || e instanceof DatabaseUnavailableException) {
                group.forEach(read -> read.result().completeExceptionally(e));
            } else { // one key may be at fault
                group.forEach(read -> run(session, List.of(read)));
            }
        }
    }

    void failAll(RuntimeException cause) {
        for (Read<I, R> read = waiting.poll(); read != null; read = waiting.poll()) {
            read.result().completeExceptionally(cause);
        }
    }

    private record Read<I, R>(I id, CompletableFuture<@Nullable R> result) {}
}
