package io.actorboot.internal.cluster.configuration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ClusterConfigurationTest {

    @Test
    void valuesAreTypedByTheirPrefix() {
        assertThat(Stream.of("int:-5", "int: 7\n", "float:1e3", "bool:TRUE", "text:int:5", "http://a", "5", "")
                        .map(ClusterConfiguration::parseValue))
                .containsExactly(-5L, 7L, 1000.0, true, "int:5", "http://a", "5", "");
        for (String bad : List.of(
                "int:", "int:1.5", "int:99999999999999999999", "float:NaN", "float:1e999", "float:1f", "bool:yes")) {
            assertThatIllegalArgumentException().as(bad).isThrownBy(() -> ClusterConfiguration.parseValue(bad));
        }
    }
}
