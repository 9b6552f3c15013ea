# An application on ActiveRecord. It evaluates each line of its input, and answers with one line.
require "active_record"

ActiveRecord::Base.establish_connection(ENV.fetch("DATABASE_URL"))
ActiveRecord::Migration.verbose = false
# As from Rails 7 on, an INSERT names every column that the process knows.
ActiveRecord::Base.public_send(ActiveRecord::VERSION::MAJOR < 7 ? :partial_writes= : :partial_inserts=, false)

class Order < ActiveRecord::Base
  has_many :lines
  has_and_belongs_to_many :tags
end

class Line < ActiveRecord::Base
  belongs_to :order
end

class Tag < ActiveRecord::Base
end

def create_schema
  ActiveRecord::Schema.define(version: 1) do
    create_table(:orders, id: :serial) do |t|
      t.string :code, null: false, index: { unique: true }
      t.string :note, null: false, default: "new"
    end
    create_table(:lines) { |t| t.references :order, type: :integer, null: false, foreign_key: true }
    create_table(:tags) { |t| t.string :name }
    create_table(:orders_tags, id: false) do |t|
      t.references :order, type: :integer, foreign_key: true
      t.references :tag, foreign_key: true
    end
  end
  "ok"
end

def model_of(table)
  { "orders" => Order, "lines" => Line, "orders_tags" => Order.const_get(:HABTM_Tags) }.fetch(table)
end

def check(what, got, wanted)
  raise "#{what}: got #{got.inspect}, wanted #{wanted.inspect}" unless got == wanted
end

def work
  Order.transaction do
    order = Order.create!(code: SecureRandom.hex)
    line = order.lines.create!
    order.tags << Tag.create!

    copy = Order.find(order.id).dup
    copy.update!(code: SecureRandom.hex)
    Line.find(line.id).dup.update!(order: copy)
    check "lines of the copy", Line.where(order: copy).count, 1

    Order.upsert_all([{ code: order.code, note: "upserted" }, { code: SecureRandom.hex, note: "new" }], unique_by: :code)
    Order.upsert(copy.reload.attributes.merge("note" => "by key"))
    check "upsert by key", copy.reload.note, "by key"

    joined = Order.eager_load(:lines, :tags).find(order.id)
    check "join", [joined.note, joined.lines.map(&:id), joined.tags.size], ["upserted", [line.id], 1]
  end
  "ok"
end

$stdout.sync = true
$stdin.each_line do |line|
  puts eval(line).to_s.tr("\n", " ")
rescue StandardError => e
  puts "#{e.class}: #{e.message}".tr("\n", " ")
end
