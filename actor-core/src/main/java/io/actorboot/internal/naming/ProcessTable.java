package io.actorboot.internal.naming;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * All living processes, by number. The processes themselves are the nodes of the hash chains, so an entry costs about
 * ten bytes. Numbers are consecutive, which spreads them evenly over the stripes and buckets without hashing.
 *
 * @param <P> the type of a process
 */
public final class ProcessTable<P extends ProcessTable.Entry<P>> {

    private static final int STRIPE_BITS = 6;
    private static final int MIN_BUCKETS = 8;

    private final List<Stripe> stripes =
            Stream.generate(Stripe::new).limit(1 << STRIPE_BITS).toList();

    public void add(P process) {
        stripe(process.id()).add(process);
    }

    public void remove(P process) {
        stripe(process.id()).remove(process);
    }

    public @Nullable P get(long id) {
        return stripe(id).get(id);
    }

    public long size() {
        return stripes.stream().mapToLong(Stripe::size).sum();
    }

    /** Returns how many processes were ever added. */
    public long addedCount() {
        return stripes.stream().mapToLong(Stripe::added).sum();
    }

    /** Visits every process. No lock is held while the visitor runs. */
    public void forEach(Consumer<? super P> visitor) {
        stripes.forEach(stripe -> stripe.snapshot().forEach(visitor));
    }

    public List<P> select(Predicate<? super P> wanted) {
        List<P> found = new ArrayList<>();
        stripes.forEach(stripe -> stripe.snapshot().stream().filter(wanted).forEach(found::add));
        return found;
    }

    private Stripe stripe(long id) {
        return stripes.get((int) id & ((1 << STRIPE_BITS) - 1));
    }

    /**
     * What the table needs of a process. Only the table touches the link.
     *
     * @param <P> the type of a process
     */
    public interface Entry<P> {
        long id();

        @Nullable
        Entry<P> nextInTable();

        /** The link is not of the type {@code P}, because a cast would read the next process into the cache. */
        void nextInTable(@Nullable Entry<P> next);
    }

    private final class Stripe {
        private @Nullable Entry<?>[] buckets = new Entry<?>[MIN_BUCKETS];
        private int size;
        private long added;

        synchronized void add(P process) {
            if (size == buckets.length) {
                resize(buckets.length * 2);
            }
            insert(process);
            size++;
            added++;
        }

        synchronized void remove(P process) {
            int index = index(process.id());
            Entry<P> before = null;
            Entry<P> at = first(index);
            while (at != null && at != process) {
                before = at;
                at = at.nextInTable();
            }
            if (at == null) {
                return;
            }
            if (before == null) {
                buckets[index] = process.nextInTable();
            } else {
                before.nextInTable(process.nextInTable());
            }
            process.nextInTable(null);
            if (--size < buckets.length / 8 && buckets.length > MIN_BUCKETS) {
                resize(buckets.length / 2);
            }
        }

        synchronized @Nullable P get(long id) {
            Entry<P> at = first(index(id));
            while (at != null && at.id() != id) {
                at = at.nextInTable();
            }
            return at == null ? null : processOf(at);
        }

        synchronized List<P> snapshot() {
            List<P> all = new ArrayList<>(size);
            for (int index = 0; index < buckets.length; index++) {
                for (Entry<P> at = first(index); at != null; at = at.nextInTable()) {
                    all.add(processOf(at));
                }
            }
            return all;
        }

        synchronized long size() {
            return size;
        }

        synchronized long added() {
            return added;
        }

        private void resize(int length) {
            List<P> all = snapshot();
            Consumer<P> insert = this::insert; // it is made first, in case memory runs out
            buckets = new Entry<?>[length];
            all.forEach(insert);
        }

        private void insert(P process) {
            int index = index(process.id());
            process.nextInTable(first(index));
            buckets[index] = process;
        }

        @SuppressWarnings("unchecked") // only insert() and remove() fill the array
        private @Nullable Entry<P> first(int index) {
            return (Entry<P>) buckets[index];
        }

        @SuppressWarnings("unchecked") // add() takes only processes
        private P processOf(Entry<P> entry) {
            return (P) entry;
        }

        private int index(long id) {
            return (int) (id >>> STRIPE_BITS) & (buckets.length - 1);
        }
    }
}
