package io.actorboot.cli.internal.registryserver;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.actorboot.cli.internal.input.CommandException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConfigReaderTest {

    private static final String FILE = """
            # größe
            config: &all
              shop:
                limit: 5
                ratio: 0.5
                open: True
                hosts: [one, {name: two}]
              texts: [no, 010, "5", 2026-01-01, 99999999999999999999, "int:5", ~, 😀]
              motto: |
                first
                second
            nodes:
              a:
                config:
                  <<: *all
                  motto: own
            """;

    @TempDir
    Path folder;

    private RegistryConfig read(byte[] bytes) throws IOException {
        return ConfigReader.read(Files.write(folder.resolve("c.yml"), bytes), used -> {});
    }

    @Test
    void itemsAreFlatAndTyped() throws IOException {
        RegistryConfig config = read(FILE.getBytes(UTF_8));

        assertThat(config.itemsFor("any", "b@localhost").toString()).isEqualTo("""
                {motto=text:first
                second
                , shop.hosts[0]=text:one, shop.hosts[1].name=text:two, shop.limit=int:5, shop.open=bool:True, \
                shop.ratio=float:0.5, texts[0]=text:no, texts[1]=text:010, texts[2]=text:5, texts[3]=text:2026-01-01, \
                texts[4]=text:99999999999999999999, texts[5]=text:int:5, texts[6]=text:, texts[7]=text:😀}""");
        assertThat(config.itemsFor("any", "a@localhost")).containsEntry("motto", "text:own");
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
    void itIsTheSameHoweverItWasSaved(String charset) throws IOException {
        RegistryConfig plain = read(FILE.getBytes(UTF_8));
        for (String mark : List.of("", "\uFEFF")) {
            for (String end : List.of("\n", "\r\n", "\r")) {
                assertThat(read((mark + FILE.replace("\n", end)).getBytes(charset)))
                        .isEqualTo(plain);
            }
        }
    }

    @Test
    void anotherEncodingIsNamedWithItsLine() {
        assertThatThrownBy(() -> read("config:\r\n  city: Köln".getBytes("windows-1252")))
                .hasMessageEndingWith("c.yml, line 2: this is not UTF-8. Save the file as UTF-8");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "# nothing|is empty",
                "config:;  a: 1;  a: secret|line 3: the key a is there twice",
                "config:;  a.b: 1;  a: {b: secret}|line 3: the item a.b is set twice",
                "limit: secret|line 1: only config or clusters or nodes may stand here",
                "clusters:;  one:;    clusters: {}|line 3: only config or nodes",
                "clusters:;  a/b: {}|line 2: 'a/b' is not a cluster name",
                "config:;  limit:secret|line 2: this must be lines like",
                "config:;\ta: secret|line 2: found character",
                "config:;\u00a0\u00a0a: secret|line 2: a key must be text",
                "config:;  a: \"secret;  b: 1|in what begins on line 2",
                "config:;  a: *secret|line 2: found undefined alias",
                "config:;  a: !secret|line 2: a value that begins with ! must be in quotes",
                "config:;  a: x\u0007secret|line 2: the character U+0007",
                "config: {};---;config: {}|line 2: but found another document",
                "config: &a;  a: *a|nested more than 32 deep",
                "config:;  a: !!secret|line 2: Global tag is not allowed",
                "config:;  a: !secret!x|line 2: found undefined tag handle",
                "config:;  a: \"\\Usecret123\"|line 2: expected escape sequence",
                "config:;  a.file: .|is a folder"
            })
    void aMistakeIsNamedWithItsLineAndNoValue(String lines, String problem) {
        assertThatThrownBy(() -> read(lines.replace(';', '\n').getBytes(UTF_8)))
                .isInstanceOf(CommandException.class)
                .hasMessageContaining(problem)
                .hasMessageNotContaining("secret");
    }

    @Test
    void aSmallFileCannotGrowWithoutBound() {
        String doubling = IntStream.range(1, 28)
                .mapToObj(n -> "  k%d: &k%1$d [*k%d, *k%2$d]\n".formatted(n, n - 1))
                .collect(Collectors.joining("", "config:\n  k0: &k0 x\n", ""));

        assertThatThrownBy(() -> read(doubling.getBytes(UTF_8))).hasMessageContaining("over 100000 parts");
        assertThatThrownBy(() -> read(new byte[1 << 21])).hasMessageContaining("larger than 1 MB");
    }

    @Test
    void anyDamageGivesAConfigurationOrAMistake() throws IOException {
        Random random = new Random(1);
        int mistakes = 0;
        for (int i = 0; i < 3_000; i++) {
            byte[] bytes = FILE.getBytes(UTF_8);
            for (int hits = 1 + random.nextInt(3); hits > 0; hits--) {
                bytes[random.nextInt(bytes.length)] = (byte)
                        (random.nextInt(4) == 0
                                ? random.nextInt()
                                : "\n :-[]{}&*!|>'\"%?\\".charAt(random.nextInt(18)));
            }
            try {
                read(bytes);
            } catch (CommandException expected) {
                mistakes++;
            }
        }
        assertThat(mistakes).isBetween(1_000, 2_900);
    }
}
