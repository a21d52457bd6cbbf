<plain />
