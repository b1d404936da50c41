package io.actorboot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.net.URI;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.StringLength;

class AddressTest {

    @Property(seed = "1", tries = 500)
    void aPidsTextIsSafeInAUrlPathAndParsesBack(
            @ForAll @StringLength(min = 1, max = 60) String node, @ForAll long incarnation, @ForAll long id) {
        Address.Pid pid = new Address.Pid(node, incarnation, id);
        assertThat(URI.create("http://localhost/" + pid).getPath()).isEqualTo("/" + pid);
        assertThat(pid.toString()).matches("[A-Za-z0-9._@~-]+");
        assertThat(Address.Pid.parse(pid.toString())).isEqualTo(pid);

        Address.Alias alias = new Address.Alias(node, incarnation, id);
        assertThat(Address.Alias.parse(alias.toString())).isEqualTo(alias);
        assertThatIllegalArgumentException().isThrownBy(() -> Address.Pid.parse(alias.toString()));
    }

    @Property(seed = "2", tries = 3000)
    void aDamagedPidIsRefusedOrMeansExactlyWhatItSays(
            @ForAll @IntRange(max = 24) int at,
            @ForAll @IntRange(max = 3) int cut,
            @ForAll @IntRange(max = 127) int put) {
        String text = new StringBuilder("42.k3x9.caf~c3~a9@localhost")
                .replace(at, at + cut, "" + (char) put)
                .toString();
        Throwable refusal =
                catchThrowable(() -> assertThat(Address.Pid.parse(text)).hasToString(text));
        if (refusal != null) {
            assertThat(refusal).isInstanceOf(IllegalArgumentException.class).hasMessageContaining("is not a pid");
        }
    }

    @Example
    void anOverlongTextIsRefusedWithoutBeingRepeated() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Address.Pid.parse("1".repeat(100_000)))
                .withMessage("a text of 100000 characters is not a pid");
    }
}
