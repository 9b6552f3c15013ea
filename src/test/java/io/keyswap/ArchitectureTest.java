package io.keyswap;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses PRODUCT = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("io.keyswap");

    @Test
    void packagesUseOnlyWhatTheirArrowsAllow() {
        // spotless:off
        layeredArchitecture()
                .consideringOnlyDependenciesInLayers()
                .withOptionalLayers(true)
                .ensureAllClassesAreContainedInArchitecture()
                .layer("api").definedBy("io.keyswap")
                .layer("model").definedBy("io.keyswap.model..")
                .layer("db").definedBy("io.keyswap.db..")
                .layer("routine").definedBy("io.keyswap.routine..")
                .layer("catalog").definedBy("io.keyswap.catalog..")
                .layer("conversion").definedBy("io.keyswap.conversion..")
                .layer("plan").definedBy("io.keyswap.plan..")
                .layer("ledger").definedBy("io.keyswap.ledger..")
                .layer("execute").definedBy("io.keyswap.execute..")
                .layer("demo").definedBy("io.keyswap.demo..")
                .layer("runbook").definedBy("io.keyswap.runbook..")
                .layer("scan").definedBy("io.keyswap.scan..")
                .layer("rehearsal").definedBy("io.keyswap.rehearsal..")
                .layer("export").definedBy("io.keyswap.export..")
                .layer("cli").definedBy("io.keyswap.cli..")
                .whereLayer("model").mayNotAccessAnyLayer()
                .whereLayer("db").mayOnlyAccessLayers("model")
                .whereLayer("routine").mayOnlyAccessLayers("db")
                .whereLayer("catalog").mayOnlyAccessLayers("model", "db", "routine")
                .whereLayer("conversion").mayOnlyAccessLayers("model", "db")
                .whereLayer("ledger").mayOnlyAccessLayers("model", "db")
                .whereLayer("plan").mayOnlyAccessLayers("model", "db", "routine", "catalog", "conversion")
                .whereLayer("execute").mayOnlyAccessLayers("model", "db", "catalog", "plan", "ledger")
                .whereLayer("api").mayOnlyAccessLayers("model", "db", "catalog", "conversion", "plan", "ledger", "execute", "export")
                .whereLayer("export").mayOnlyAccessLayers("model", "db", "catalog", "plan")
                .whereLayer("scan").mayOnlyAccessLayers("model", "db")
                .whereLayer("rehearsal").mayOnlyAccessLayers("model", "db", "api")
                .whereLayer("demo").mayOnlyAccessLayers("model", "db", "api")
                .whereLayer("runbook").mayOnlyAccessLayers("model", "db", "api")
                .whereLayer("cli").mayOnlyAccessLayers("model", "api", "demo", "runbook", "scan", "rehearsal")
                .check(PRODUCT);
        // spotless:on
    }

    @Test
    void planningUsesOnlyTheQuotingOfDbAndNeverAConnection() {
        noClasses()
                .that()
                .resideInAnyPackage("io.keyswap.plan..", "io.keyswap.conversion..", "io.keyswap.routine..")
                .should()
                .dependOnClassesThat()
                .haveNameMatching(
                        "io\\.keyswap\\.db\\.(?!(Sql|Tokens|ShellWord|Roles|PinnedSettings)(\\$|$)).*|javax?\\.sql\\..*")
                .allowEmptyShould(true)
                .check(PRODUCT);
    }

    @Test
    void packagesFormNoCycle() {
        slices().matching("io.(**)").should().beFreeOfCycles().check(PRODUCT);
    }

    @Test
    void theLibraryNeedsNoOptionalDependency() {
        classes()
                .that()
                .resideOutsideOfPackages("io.keyswap.cli..", "io.keyswap.demo..", "io.keyswap.runbook..")
                .should()
                .onlyDependOnClassesThat()
                .resideOutsideOfPackages("picocli..", "io.zonky..", "com.fasterxml.jackson.dataformat..", "org.yaml..")
                .check(PRODUCT);
    }

    /** NullAway silently skips a package without the annotation. */
    @Test
    void everyPackageIsNullMarked() {
        assertThat(PRODUCT)
                .filteredOn(type -> !type.getPackage().isAnnotatedWith(NullMarked.class))
                .isEmpty();
    }
}
