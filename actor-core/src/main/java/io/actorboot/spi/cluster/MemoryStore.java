package io.actorboot.spi.cluster;

import io.actorboot.ActorException;
import io.actorboot.Cancellable;
import io.actorboot.spi.TimeSource;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Queue;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** A coordinator in memory, for a standalone node and for the nodes of a test. Safe on any thread. */
public final class MemoryStore implements Store.Provider {

    private final TimeSource time;
    private final Duration timeToLive;

    // Guarded by this object's lock. Listeners are called under the lock, so that they see changes in order.
    private final NavigableMap<String, Store.Entry> entries = new TreeMap<>();
    private final Map<Long, Cancellable> expiries = new HashMap<>();
    private final List<Client> clients = new ArrayList<>();
    private long revision;
    private long leases;

    /** Makes an empty store whose leases last for the given time. */
    public MemoryStore(TimeSource time, Duration timeToLive) {
        this.time = time;
        this.timeToLive = timeToLive;
    }

    @Override
    public synchronized Store open(String cluster, String node) {
        Client client = new Client(node);
        clients.add(client);
        return client;
    }

    /** Cuts a node off from the store. The node's requests fail, and it is told of no changes. */
    public synchronized void cut(String node) {
        clients.stream().filter(client -> client.node.equals(node)).forEach(client -> client.isCut = true);
    }

    /** Reconnects all nodes that were cut off, and delivers the changes that they have missed. */
    public synchronized void heal() {
        for (Client client : List.copyOf(clients)) {
            client.isCut = false;
            client.flush();
        }
    }

    private synchronized void end(long lease) {
        Cancellable expiry = expiries.remove(lease);
        if (expiry != null) {
            expiry.cancel();
            apply(entries.entrySet().stream()
                    .filter(entry -> entry.getValue().lease() == lease)
                    .map(entry ->
                            new Store.Write(entry.getKey(), entry.getValue().modified(), null, 0))
                    .toList());
        }
    }

    private void startExpiry(long lease) {
        Cancellable before = expiries.put(lease, time.schedule(timeToLive.toNanos(), () -> end(lease)));
        if (before != null) {
            before.cancel();
        }
    }

    private boolean apply(List<Store.Write> writes) {
        for (Store.Write write : writes) {
            Store.Entry present = entries.get(write.key());
            if ((present == null ? 0 : present.modified()) != write.expected()) {
                return false;
            }
            if (write.lease() != 0 && !expiries.containsKey(write.lease())) {
                throw new ActorException("the lease is gone");
            }
        }
        revision++;
        List<Store.Change> changes = writes.stream().map(this::apply).toList();
        clients.forEach(client -> client.undelivered.add(changes));
        List.copyOf(clients).forEach(Client::flush);
        return true;
    }

    private Store.Change apply(Store.Write write) {
        String value = write.value();
        Store.Entry before = entries.remove(write.key());
        if (value == null) {
            return new Store.Change(write.key(), null);
        }
        Store.Entry entry =
                new Store.Entry(value, write.lease(), before == null ? revision : before.created(), revision);
        entries.put(write.key(), entry);
        return new Store.Change(write.key(), entry);
    }

    private final class Client implements Store {

        final String node;
        final Queue<List<Change>> undelivered = new ArrayDeque<>();
        boolean isCut;
        private List<String> prefixes = List.of();
        private Consumer<List<Change>> listener = changes -> {};

        Client(String node) {
            this.node = node;
        }

        void flush() {
            while (!isCut && !undelivered.isEmpty()) {
                listener.accept(undelivered.remove().stream()
                        .filter(change -> prefixes.stream().anyMatch(change.key()::startsWith))
                        .toList());
            }
        }

        @Override
        public void watch(List<String> newPrefixes, Consumer<List<Change>> newListener) {
            synchronized (MemoryStore.this) {
                prefixes = newPrefixes;
                listener = newListener;
                undelivered.add(entries.entrySet().stream()
                        .map(entry -> new Change(entry.getKey(), entry.getValue()))
                        .toList());
                flush();
            }
        }

        private <T> CompletableFuture<T> request(Supplier<T> request) {
            try {
                synchronized (MemoryStore.this) {
                    return isCut
                            ? CompletableFuture.failedFuture(new ActorException(node + " is cut off"))
                            : CompletableFuture.completedFuture(request.get());
                }
            } catch (ActorException e) {
                return CompletableFuture.failedFuture(e);
            }
        }

        @Override
        public CompletableFuture<Lease> grant() {
            return request(() -> {
                startExpiry(++leases);
                return new Lease(leases, timeToLive);
            });
        }

        @Override
        public CompletableFuture<Boolean> renew(long lease) {
            return request(() -> {
                boolean exists = expiries.containsKey(lease);
                if (exists) {
                    startExpiry(lease);
                }
                return exists;
            });
        }

        @Override
        public CompletableFuture<?> revoke(long lease) {
            return request(() -> {
                end(lease);
                return true;
            });
        }

        @Override
        public CompletableFuture<Boolean> commit(List<Write> writes) {
            return request(() -> apply(writes));
        }

        @Override
        public void close() {
            synchronized (MemoryStore.this) {
                clients.remove(this);
            }
        }

        @Override
        public String toString() {
            return "the coordinator in memory";
        }
    }
}
