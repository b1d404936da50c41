package io.actorboot.internal.naming;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class ProcessTableTest {

    static final class Item implements ProcessTable.Entry<Item> {
        final long id;
        ProcessTable.Entry<Item> next;

        Item(long id) {
            this.id = id;
        }

        @Override
        public long id() {
            return id;
        }

        @Override
        public ProcessTable.Entry<Item> nextInTable() {
            return next;
        }

        @Override
        public void nextInTable(ProcessTable.Entry<Item> item) {
            next = item;
        }
    }

    @Property(seed = "3", tries = 20)
    void behavesAsAMapWhileItGrowsAndShrinks(@ForAll long seed) {
        Random random = new Random(seed);
        ProcessTable<Item> table = new ProcessTable<>();
        Map<Long, Item> model = new HashMap<>();
        for (int step = 0; step < 40_000; step++) {
            long id = random.nextInt(1_000) * 48L;
            assertThat(table.get(id)).isSameAs(model.get(id));
            if (step < 20_000 && random.nextInt(4) > 0) {
                if (model.putIfAbsent(id, new Item(id)) == null) {
                    table.add(model.get(id));
                }
            } else {
                table.remove(requireNonNullElse(model.remove(id), new Item(id)));
            }
            if (step % 1_000 == 0) {
                assertThat(new HashSet<>(table.select(item -> true))).isEqualTo(new HashSet<>(model.values()));
                assertThat(table.size()).isEqualTo(model.size());
            }
        }
    }
}
