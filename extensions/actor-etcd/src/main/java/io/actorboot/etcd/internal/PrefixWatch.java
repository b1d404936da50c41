package io.actorboot.etcd.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.actorboot.spi.cluster.Store;
import io.etcd.jetcd.KeyValue;
import io.etcd.jetcd.Watch;
import io.etcd.jetcd.kv.GetResponse;
import io.etcd.jetcd.options.GetOption;
import io.etcd.jetcd.options.WatchOption;
import io.etcd.jetcd.watch.WatchEvent;
import io.etcd.jetcd.watch.WatchResponse;
import io.grpc.Status;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ExecutionException;
import java.util.function.Consumer;

/**
 * Watches one key prefix across connections, and keeps a copy of the entries that the listener has been told about.
 *
 * <p>On a new connection, the watch resumes from its last revision if etcd still has that revision and its entries
 * match the copy. Otherwise etcd was compacted or restored, so the current entries are read and the listener receives
 * the difference.
 *
 * <p>jetcd can resume a watch by itself, but it resumes from the revision at which the watch was created, which can
 * skip events.
 */
final class PrefixWatch {

    private final String root;
    private final String prefix;
    private final Consumer<List<Store.Change>> listener;

    // Guarded by the listener, which all watches of a store share.
    private SortedMap<String, Store.Entry> entries = new TreeMap<>();
    private long revision;

    PrefixWatch(String root, String prefix, Consumer<List<Store.Change>> listener) {
        this.root = root;
        this.prefix = root + prefix;
        this.listener = listener;
    }

    /**
     * Starts watching on a new connection. It blocks until it has caught up or has found the revision to resume from.
     * The previous connection must already be broken.
     */
    void start(EtcdConnection connection) throws ExecutionException, InterruptedException {
        if (!canResume(connection)) {
            GetResponse current = read(connection, 0);
            replace(entriesOf(current), current.getHeader().getRevision());
        }
        WatchOption.Builder options = WatchOption.builder().isPrefix(true).withRequireLeader(true);
        synchronized (listener) {
            options.withRevision(revision + 1);
        }
        connection
                .client
                .getWatchClient()
                .watch(
                        EtcdClients.bytes(prefix),
                        options.build(),
                        Watch.listener(
                                response -> applyOrFail(connection, response),
                                connection::fail,
                                () -> connection.fail(new IOException("it has ended the watch"))));
    }

    private boolean canResume(EtcdConnection connection) throws ExecutionException, InterruptedException {
        long last;
        synchronized (listener) {
            last = revision;
        }
        try {
            SortedMap<String, Store.Entry> atLastRevision = last == 0 ? null : entriesOf(read(connection, last));
            synchronized (listener) {
                return entries.equals(atLastRevision);
            }
        } catch (ExecutionException e) {
            if (EtcdClients.hasStatus(Status.Code.OUT_OF_RANGE, e)) {
                return false;
            }
            throw e;
        }
    }

    private GetResponse read(EtcdConnection connection, long atRevision)
            throws ExecutionException, InterruptedException {
        return connection.read(
                prefix,
                GetOption.builder().isPrefix(true).withRevision(atRevision).build(),
                EtcdStore.REQUEST_TIMEOUT);
    }

    private SortedMap<String, Store.Entry> entriesOf(GetResponse response) {
        SortedMap<String, Store.Entry> read = new TreeMap<>();
        response.getKvs().forEach(pair -> read.put(keyOf(pair), entryOf(pair)));
        return read;
    }

    private String keyOf(KeyValue pair) {
        return pair.getKey().toString(UTF_8).substring(root.length());
    }

    private static Store.Entry entryOf(KeyValue pair) {
        return new Store.Entry(
                pair.getValue().toString(UTF_8), pair.getLease(), pair.getCreateRevision(), pair.getModRevision());
    }

    private void replace(SortedMap<String, Store.Entry> current, long atRevision) {
        synchronized (listener) {
            listener.accept(Store.Change.between(entries, current));
            entries = current;
            revision = atRevision;
        }
    }

    /** The next connection catches up on a response that could not be applied, for example for lack of memory. */
    private void applyOrFail(EtcdConnection connection, WatchResponse response) {
        try {
            apply(connection, response);
        } catch (RuntimeException | Error e) {
            connection.fail(e);
        }
    }

    private void apply(EtcdConnection connection, WatchResponse response) {
        List<Store.Change> changes = new ArrayList<>();
        synchronized (listener) {
            if (connection.broken.isDone()) {
                return;
            }
            long last = revision;
            for (WatchEvent event : response.getEvents()) {
                KeyValue pair = event.getKeyValue();
                Store.Entry entry = event.getEventType() == WatchEvent.EventType.DELETE ? null : entryOf(pair);
                changes.add(new Store.Change(keyOf(pair), entry));
                last = pair.getModRevision();
            }
            // The listener is told first, so that the copy never has a change that the listener has missed.
            listener.accept(changes);
            changes.forEach(change -> entries.compute(change.key(), (key, before) -> change.entry()));
            revision = last;
        }
    }
}
