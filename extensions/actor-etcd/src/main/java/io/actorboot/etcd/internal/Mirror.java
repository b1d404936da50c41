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
import java.util.Comparator;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ExecutionException;
import java.util.function.Consumer;

/**
 * What the listener has been told of one prefix. On a new connection it goes on from its last revision, if etcd still
 * has that and shows the same for it. If not, etcd was compacted or restored, and the listener gets the difference.
 *
 * <p>jetcd would resume a watch by itself, but from the revision at which it was created, which can skip events.
 */
final class Mirror {

    private final String root;
    private final String prefix;
    private final Consumer<List<Store.Change>> listener;

    // Guarded by the listener, which all mirrors of a store share.
    private final SortedMap<String, Store.Entry> entries = new TreeMap<>();
    private long revision;

    Mirror(String root, String prefix, Consumer<List<Store.Change>> listener) {
        this.root = root;
        this.prefix = root + prefix;
        this.listener = listener;
    }

    /** Blocks until it has caught up or knows where to go on. The connection before must be broken. */
    void follow(Line line) throws ExecutionException, InterruptedException {
        if (!canGoOn(line)) {
            GetResponse present = read(line, 0);
            replace(entriesOf(present), present.getHeader().getRevision());
        }
        WatchOption.Builder options = WatchOption.builder().isPrefix(true).withRequireLeader(true);
        synchronized (listener) {
            options.withRevision(revision + 1);
        }
        line.client
                .getWatchClient()
                .watch(
                        Clients.bytes(prefix),
                        options.build(),
                        Watch.listener(
                                response -> apply(line, response),
                                line::fail,
                                () -> line.fail(new IOException("it has ended the watch"))));
    }

    private boolean canGoOn(Line line) throws ExecutionException, InterruptedException {
        long last;
        synchronized (listener) {
            last = revision;
        }
        try {
            SortedMap<String, Store.Entry> then = last == 0 ? null : entriesOf(read(line, last));
            synchronized (listener) {
                return entries.equals(then);
            }
        } catch (ExecutionException e) {
            if (Clients.is(Status.Code.OUT_OF_RANGE, e)) {
                return false;
            }
            throw e;
        }
    }

    private GetResponse read(Line line, long at) throws ExecutionException, InterruptedException {
        return line.read(
                prefix, GetOption.builder().isPrefix(true).withRevision(at).build(), EtcdStore.PATIENCE);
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

    private void replace(SortedMap<String, Store.Entry> present, long at) {
        List<Store.Change> changes = new ArrayList<>();
        synchronized (listener) {
            entries.forEach((key, entry) -> {
                Store.Entry now = present.get(key);
                if (now == null || now.created() != entry.created() || now.lease() != entry.lease()) {
                    changes.add(new Store.Change(key, null));
                }
            });
            present.entrySet().stream()
                    .filter(pair -> !pair.getValue().equals(entries.get(pair.getKey())))
                    .sorted(Comparator.comparingLong(pair -> pair.getValue().created()))
                    .forEach(pair -> changes.add(new Store.Change(pair.getKey(), pair.getValue())));
            entries.clear();
            entries.putAll(present);
            revision = at;
            listener.accept(changes);
        }
    }

    private void apply(Line line, WatchResponse response) {
        List<Store.Change> changes = new ArrayList<>();
        synchronized (listener) {
            if (line.broken.isDone()) {
                return;
            }
            for (WatchEvent event : response.getEvents()) {
                KeyValue pair = event.getKeyValue();
                Store.Entry entry = event.getEventType() == WatchEvent.EventType.DELETE ? null : entryOf(pair);
                entries.compute(keyOf(pair), (key, before) -> entry);
                changes.add(new Store.Change(keyOf(pair), entry));
                revision = pair.getModRevision();
            }
            listener.accept(changes);
        }
    }
}
