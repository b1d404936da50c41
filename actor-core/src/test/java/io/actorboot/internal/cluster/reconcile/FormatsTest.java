package io.actorboot.internal.cluster.reconcile;

import static org.assertj.core.api.Assertions.assertThat;

import io.actorboot.internal.support.Formatting;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;

class FormatsTest {

    @Property(tries = 300, seed = "1")
    void aFormGivesBackItsValues(@ForAll List<String> values) {
        List<String> wellFormed = values.stream().map(Formatting::truncate).toList();
        KeyValueCodec fields = new KeyValueCodec().add("first", 1);
        wellFormed.forEach(value -> fields.add("tag", value));
        assertThat(KeyValueCodec.parse(fields.toString()).all("tag")).isEqualTo(wellFormed);
    }

    @Property(tries = 500, seed = "2")
    void aNameIsOneSegmentAndComesBack(@ForAll @Chars({'%', '/', '2', '5', 'F', 'a'}) String name) {
        assertThat(StoreKeys.lastSegmentOf("folder/" + StoreKeys.escape(name))).isEqualTo(name);
    }
}
