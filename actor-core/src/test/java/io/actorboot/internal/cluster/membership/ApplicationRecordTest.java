package io.actorboot.internal.cluster.membership;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.actorboot.internal.cluster.reconcile.KeyValueCodec;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class ApplicationRecordTest {

    @Property(tries = 500, seed = "3")
    void aDamagedRecordIsReadOrRefusedAsMalformed(@ForAll int at, @ForAll char other) {
        char[] text = "state=RUNNING&mode=PERMANENT&version=1&weight=5&starts=1&tag=a&role=r&process=p".toCharArray();
        text[Math.floorMod(at, text.length)] = other;
        Throwable thrown =
                catchThrowable(() -> ApplicationRecord.of("a", "n@h", KeyValueCodec.parse(new String(text))));
        assertThat(thrown == null || thrown instanceof IllegalArgumentException)
                .as("%s", thrown)
                .isTrue();
    }
}
