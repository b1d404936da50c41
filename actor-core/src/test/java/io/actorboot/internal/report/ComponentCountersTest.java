package io.actorboot.internal.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ComponentCountersTest {

    @Test
    void namesPastTheCapShareOneSeriesAndLoseNoCount() {
        ComponentCounters components = new ComponentCounters();
        List<String> series = new ArrayList<>();
        components.listen(component -> series.add(component.name()));

        for (int n = 0; n < 600; n++) {
            components.named("c" + n).addRestart();
        }

        assertThat(series).hasSize(501).doesNotHaveDuplicates().endsWith("c499", "other");
        assertThat(components.named("c0").restarts()).isEqualTo(1);
        assertThat(components.named("c599").restarts()).isEqualTo(100);
    }
}
