FROM python:3.11-slim

COPY . /source
RUN pip install --no-cache-dir --constraint /source/constraints.txt '/source[embedded]' \
    && useradd --create-home --uid 10001 orderpoint \
    && install --directory --owner orderpoint --mode 700 /home/orderpoint/orderpoint-data
USER 10001
WORKDIR /home/orderpoint
VOLUME /home/orderpoint/orderpoint-data

EXPOSE 8000
ENTRYPOINT ["orderpoint"]
CMD ["serve", "--host", "0.0.0.0"]
