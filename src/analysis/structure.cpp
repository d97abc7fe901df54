#include "analysis/structure.hpp"

namespace copic {

bool Structure::is_compact() const {
  const Coupling* q = &instance_.q();
  return dynamic_cast<const SparseCoupling*>(q) || dynamic_cast<const FactorCoupling*>(q) || dynamic_cast<const KroneckerCoupling*>(q);
}

std::shared_ptr<const SparseCoupling> Structure::sparse() {
  if (sparse_) return *sparse_;
  const Coupling& q = instance_.q();
  std::shared_ptr<const SparseCoupling> result;
  if (const auto* given = dynamic_cast<const SparseCoupling*>(&q)) {
    result = {std::make_shared<Instance>(instance_), given};
  } else if (auto entries = q.entries(std::int64_t{16} * (q.rows() + q.columns()), meter_)) {
    result = std::make_shared<SparseCoupling>(q.rows(), q.columns(), std::move(*entries));
  }
  return sparse_.emplace(result);
}

const Kronecker* koopmans_beckmann(const Instance& instance) {
  const auto* shape = instance.x().system->as<Assignment>();
  if (!instance.tied() || !shape || shape->rows != shape->columns) return nullptr;
  const auto* q = dynamic_cast<const KroneckerCoupling*>(&instance.q());
  return q && q->parts().left.rows() == shape->rows && q->parts().left.columns() == shape->rows ? &q->parts() : nullptr;
}

}  // namespace copic
