#include <gmock/gmock.h>

#include "io/results/flags.hpp"
#include "support/files.hpp"

namespace copic::testing {
namespace {

TEST(FlagTable, RanksAreConsecutiveAndModelsExist) {
  int rank = 0;
  for (const Flag& flag : ranked_flags()) {
    EXPECT_EQ(flag.rank, rank++) << flag.name;
    for (const auto& models : {flag.models, flag.details.also}) {
      for (const std::string_view model : models) EXPECT_THAT(model_names(), ::testing::Contains(model)) << flag.name;
    }
  }
}

TEST(FlagTable, EachFlagHasItsOwnFieldAndOtherModelsRefuseIt) {
  for (const Flag& flag : ranked_flags()) {
    ReadOptions options;
    flag.visit(options, [](auto& field) { field.emplace(); });
    options.sense = flag.details.sense;
    EXPECT_EQ(std::ranges::count_if(ranked_flags(), [&](const Flag& other) { return other.is_given(options); }), 1);
    for (const std::string& model : model_names()) {
      if (flag.applies_to(model)) continue;
      options.model = model;
      EXPECT_THAT(error_of([&] { read_text("1 2\n3 4\n", options); }),
                  ::testing::EndsWith("--" + flag.name + " does not apply to the model " + model));
    }
  }
}

}  // namespace
}  // namespace copic::testing
