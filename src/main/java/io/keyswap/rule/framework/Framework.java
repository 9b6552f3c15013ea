package io.keyswap.rule.framework;

import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Each framework that keyswap knows: its tables and its recipe. docs/frameworks.md has a section for each. */
enum Framework {
    RAILS("Rails", "ar_internal_metadata schema_migrations(version)") {
        @Override
        void advise(KeyChange change, Recipe recipe) {
            String deploy = "Before keyswap run, deploy prepared_statements: false in database.yml";
            recipe.before(change.addsColumns() ? deploy + ", and this in each table's model:" : deploy + ".");
            recipe.code(change.linePerModel(columns -> columns.stream()
                    .map(column -> column.replaceAll("[\\s\\[\\]\\\\]", "\\\\$0"))
                    .collect(Collectors.joining(" ", "self.ignored_columns += %w[", "]"))));
            recipe.after(
                    change.keepsIntegers()
                            ? "After cutover, restart every process, or it rejects values of " + change.column()
                                    + " that the old type cannot hold."
                            : "Stop every process for a cutover or rollback: one that stays up misreads "
                                    + change.column() + " as the type that it had at boot.");
            recipe.after("After finalize, run rails db:schema:dump and take those changes out.");
        }

        @Override
        Optional<String> troubleWithViews() {
            return Optional.of("ActiveRecord finds no primary key and no defaults in a view");
        }
    },
    DJANGO("Django", "django_migrations") {
        @Override
        void advise(KeyChange change, Recipe recipe) {
            String field =
                    switch (change.newType()) {
                        case "bigint" -> change.isSerial() ? "BigAutoField" : "BigIntegerField";
                        case "integer" -> change.isSerial() ? "AutoField" : "IntegerField";
                        case "uuid" -> "UUIDField";
                        case "text" -> "TextField";
                        default ->
                            change.newType().startsWith("character") ? "CharField" : "Field for " + change.newType();
                    };
            recipe.before(
                    change.keepsIntegers()
                            ? "Nothing has to be deployed first."
                            : "The model has to change at the same moment as the key.");
            mentionColumns(change, recipe, "Only raw SQL sees");
            if (!change.changesKey()) {
                recipe.after("If " + change.column() + " is a ForeignKey, its model needs no change.");
                return;
            }
            recipe.after((change.keepsIntegers()
                            ? "Newer Django finds no row whose id is too large for its field, so after cutover"
                            : "For cutover")
                    + " make " + change.column() + " a models." + field
                    + ". Put the operations that makemigrations writes"
                    + " into migrations.SeparateDatabaseAndState(state_operations=[...]), or they lock the tables.");
        }

        @Override
        Optional<String> narrowSave() {
            return Optional.of("save(update_fields=[...]) in Django");
        }

        @Override
        Optional<String> troubleWithViews() {
            return Optional.of("Django's annotate() fails on a view");
        }
    },
    PRISMA("Prisma", "_prisma_migrations") {
        @Override
        void advise(KeyChange change, Recipe recipe) {
            mentionColumns(change, recipe, "Until finalize, do not run prisma db push, which would drop");
            if (change.widensToBigint()) {
                recipe.before("Make the code ready for a BigInt, which JSON.stringify rejects.");
            }
            declare(change, recipe, "BigInt");
            recipe.after("Record Prisma's own migration with prisma migrate resolve --applied.");
        }
    },
    TYPEORM("TypeORM", "typeorm_metadata migrations(id,timestamp,name)") {
        @Override
        void advise(KeyChange change, Recipe recipe) {
            recipe.before("Keep synchronize off: it drops a column whose type has changed.");
            nodePostgres(change, recipe);
        }
    },
    SEQUELIZE("Sequelize", "sequelizemeta") {
        @Override
        void advise(KeyChange change, Recipe recipe) {
            recipe.before("Do not call sync with alter: it would change the columns back.");
            nodePostgres(change, recipe);
        }
    },
    NODE_POSTGRES(
            "node-postgres",
            "knex_migrations pgmigrations kysely_migration __drizzle_migrations mikro_orm_migrations") {
        @Override
        void advise(KeyChange change, Recipe recipe) {
            nodePostgres(change, recipe);
        }
    },
    HIBERNATE("JDBC or Hibernate", "flyway_schema_history databasechangelog") {
        @Override
        void advise(KeyChange change, Recipe recipe) {
            recipe.before(
                    "Before keyswap run, deploy autosave=conservative in the JDBC URL, and turn hbm2ddl.auto off.");
            mentionColumns(change, recipe, "SELECT * also returns");
            declare(change, recipe, "Long");
        }

        @Override
        Optional<String> narrowSave() {
            return Optional.of("@DynamicUpdate in Hibernate");
        }
    },
    ALEMBIC("SQLAlchemy", "alembic_version") {
        @Override
        void advise(KeyChange change, Recipe recipe) {
            mentionColumns(change, recipe, "Until finalize, do not let alembic's autogenerate drop");
            declare(change, recipe, "BigInteger");
        }
    },
    LARAVEL("Laravel", "migrations(id,migration,batch)") {
        @Override
        void advise(KeyChange change, Recipe recipe) {
            mentionColumns(change, recipe, "Models show every column in JSON, so before keyswap run, list in $hidden");
            recipe.after(
                    change.keepsIntegers()
                            ? "After finalize, use foreignId for new references to the key."
                            : "For cutover, set $keyType and $incrementing to suit " + change.column() + ".");
        }
    },
    ECTO("Ecto", "schema_migrations(version,inserted_at)") {
        @Override
        void advise(KeyChange change, Recipe recipe) {
            recipe.before("Before keyswap run, deploy prepare: :unnamed in the repository's configuration.");
            mentionColumns(change, recipe, "Only raw SQL sees");
            if (change.keepsIntegers()) {
                recipe.after("The type :id still suits " + change.column() + ". After finalize, run mix ecto.dump.");
            } else {
                declare(change, recipe, ":id");
            }
        }
    },
    ENTITY_FRAMEWORK("Entity Framework", "__efmigrationshistory") {
        @Override
        void advise(KeyChange change, Recipe recipe) {
            mentionColumns(change, recipe, "Only raw SQL sees");
            declare(change, recipe, "long");
        }

        @Override
        Optional<String> narrowSave() {
            return Optional.of("tracked entities in place of Update() in Entity Framework");
        }
    };

    private final String title;
    private final String markers;

    /** @param markers each as {@link Marker#of} reads it, the surest first */
    Framework(String title, String markers) {
        this.title = title;
        this.markers = markers;
    }

    String title() {
        return title;
    }

    List<Marker> markers() {
        return Stream.of(markers.split(" ")).map(Marker::of).toList();
    }

    abstract void advise(KeyChange change, Recipe recipe);

    /** For a framework that updates every column of a row, the way to update only those that changed. */
    Optional<String> narrowSave() {
        return Optional.empty();
    }

    Optional<String> troubleWithViews() {
        return Optional.empty();
    }

    private static void nodePostgres(KeyChange change, Recipe recipe) {
        mentionColumns(change, recipe, "SELECT * also returns");
        if (change.widensToBigint()) {
            recipe.before("A bigint arrives as a string, so id + 1 gives \"21\". Deploy this before cutover:");
            recipe.code(List.of(
                    "require(\"pg\").types.setTypeParser(20, (text) => Number.isSafeInteger(+text) ? +text : text);"));
        } else if (change.wasInteger() && !change.keepsIntegers()) {
            recipe.before("Before cutover, deploy code that takes a string for the key as well as a number.");
        }
        declare(change, recipe, "bigint");
    }

    private static void mentionColumns(KeyChange change, Recipe recipe, String opening) {
        if (change.addsColumns()) {
            recipe.before(opening + " the added columns " + change.addedColumns() + ".");
        }
    }

    /** @param bigint the framework's word for that type */
    private static void declare(KeyChange change, Recipe recipe, String bigint) {
        recipe.after((change.keepsIntegers() ? "After" : "For") + " cutover, declare " + change.column()
                + " and its references as " + (change.newType().equals("bigint") ? bigint : change.newType())
                + " in the code, with no migration that alters them again.");
    }
}
